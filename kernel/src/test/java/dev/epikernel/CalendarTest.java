package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Dates, other starts, and what repeats. */
class CalendarTest {
  private static final String SIR =
      "compartment S = 990, I = 10, R; parameter beta = 0.3; I -> R @ I / 10; S -> I @ beta * m * S * I / 1000; ";

  private static double[] all(Method method, String model) {
    return Runs.all(
        Runs.stepped(Runs.ensemble(method, model), method, method == Method.DTMC ? 0.001 : 0.25)
            .replicates(3)
            .every(1));
  }

  @ParameterizedTest
  @EnumSource
  void datedModelIsItsTwinInDaysAcrossALeapDay(Method method) {
    double[] inDays =
        all(
            method,
            SIR
                + "until 31; at 10, 11: beta = beta / 2; series m = [0, 1, 12, 2] interpolated; when t > 20: R = 0");
    assertArrayEquals(
        inDays,
        all(
            method,
            SIR
                + "start 2020-02-20; until 2020-03-22; at 2020-03-01, 2020-03-02: beta = beta / 2; series m = [2020-02-20, 1, 2020-03-03, 2] interpolated; when t > 2020-03-11: R = 0"));
    assertArrayEquals(
        all(
            method,
            SIR + "until 31; at 10.3: beta = 0; every 7: R = 0; series m = [0, 1, 12, 2] held"),
        all(
            method,
            SIR
                + "start -30; until 1; at -19.7: beta = 0; every 7: R = 0; series m = [-40, 1, -18, 2] held"));
  }

  @Test
  void timesAreTheModelsOwn() {
    Model model =
        Runs.model(
            "start 2015; until 2015.3; compartment X; infected X; parameter n = 0, T = 2015.1; -> X @ t; at T: n = 1");
    Summary summary = Runs.ensemble(Method.ODE, model).every(0.1).record("X", "n").summary();
    assertArrayEquals(
        new double[] {2015, 2015.1, 2015.2, 2015.3},
        IntStream.range(0, 4).mapToDouble(summary::time).toArray());
    assertEquals(0.3 * 2015.15, summary.last("X").mean(), 1e-6);
    assertEquals(1, summary.at(1, "n").mean());
    Runs.ensemble(Method.ODE, model)
        .outcomes(outcome -> assertEquals(2015.3, outcome.peakTime(), 1e-9));
    Simulator simulator = Simulator.of(model).method(Method.ODE).build();
    simulator.advanceTo(2015.3);
    assertEquals(summary.last("X").mean(), simulator.count(0, 0));
    Runs.assertFails(ModelException.class, () -> Ensemble.of(model).until(100), "2015 or more");
  }

  /** School is open for 93 days a year, and each cohort moves up one class a year. */
  @ParameterizedTest
  @EnumSource
  void tenYearsOfTermsAndAgeing(Method method) {
    String model =
        "dimension age = 1..12; compartment S[age], S[1] = 40, days; series term = [0, 0, 7, 1, 100, 0] held repeat 365; -> days @ term; every 365 from 250: move 1 of S[age] to S[age + 1]";
    Summary summary =
        Runs.stepped(Runs.ensemble(method, model), method, 0.5)
            .replicates(200)
            .times(3534, 3650)
            .record("S[10]", "S[11]", "days")
            .summary();
    assertEquals(
        List.of(40.0, 40.0), List.of(summary.at(0, "S[10]").mean(), summary.last("S[11]").mean()));
    Chance.assertMean(
        930, method.isStochastic() ? Math.sqrt(930) : 1e-6, 200, summary.last("days").mean());
  }

  @Test
  void repeatingSeriesJoinsItsEndsAndCoversTimesBeforeItsFirst() {
    assertArrayEquals(
        new double[] {2, 1, 0, 2, 4, 3, 2, 1, 0, 2},
        Runs.all(
            Runs.ensemble(
                    Method.ODE,
                    "compartment X; series m = [2, 0, 4, 4] interpolated repeat 6; until 9")
                .every(1)
                .record("m")),
        1e-12);
  }

  @Test
  void repeatsMeetTheRowsExactly() {
    for (String period : List.of("0.1", "1 / 12", "P")) {
      double spacing = period.equals("0.1") ? 0.1 : period.equals("P") ? 0.7 : 1.0 / 12;
      double[] counts =
          Runs.all(
              Runs.ensemble(
                      Method.EXACT,
                      "compartment X; parameter P = 0.7; until 7; every " + period + ": X = X + 1")
                  .replicates(1)
                  .every(spacing));
      assertArrayEquals(
          IntStream.range(0, counts.length).asDoubleStream().toArray(), counts, period);
    }
    assertEquals(
        2,
        Runs.last(
            Runs.ensemble(Method.ODE, "compartment X; every 5 from -7: X = X + 1").times(9), "X")[
            0]);
  }

  @Test
  void modAndRoundAndTheNewWordsAsNames() {
    Model model =
        Runs.model(
            "compartment X; parameter start = mod(-1, 7), every = mod(1, -7), prior = round(2.5), mod = round(-2.5), round = round(0.49999999999999994); start: X -> @ start * mod");
    assertArrayEquals(new double[] {6, -6, 3, -3, 0}, model.parameterValues());
  }

  @Test
  void mistakesAreNamed() {
    Runs.assertFails(
        ModelException.class,
        () -> Runs.model("compartment X; at 2020-03-23: X = 1"),
        "line 2",
        "start 2020-03-23");
    Runs.assertFails(
        ModelException.class,
        () -> Runs.model("compartment X; start 2020-03-01; at 2020-02-23: X = 1"),
        "line 3",
        "2020-03-01");
    Runs.assertFails(
        ModelException.class, () -> Runs.model("compartment X; start 2021-02-29"), "no date");
    Runs.assertFails(
        ModelException.class,
        () -> Runs.model("compartment X; at 2,5: X = 1"),
        "one time or several");
    Runs.assertFails(
        ModelException.class, () -> Runs.model("compartment X; every 0: X = 1"), "period");
    Runs.assertFails(
        ModelException.class,
        () -> Runs.model("compartment X; series m = [0, 1, 9, 2] held repeat 7"),
        "period of 7");
  }

  /**
   * Monthly until day 100; then one that is overdue, and the multiples of 7. And the other way
   * round.
   */
  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "REJECTION", "ODE"})
  void periodMayChange(Method method) {
    String model = "compartment Y; every P: Y = Y + 1; parameter P = ";
    assertArrayEquals(
        new double[] {3, 4, 4, 5, 10},
        Runs.all(
            Runs.ensemble(method, model + "30; at 100: P = 7")
                .replicates(1)
                .times(99, 100, 104, 105, 140)));
    assertArrayEquals(
        new double[] {7, 7, 8, 9},
        Runs.all(
            Runs.ensemble(method, model + "7; at 50: P = 30").replicates(1).times(50, 59, 60, 90)));
  }

  @Test
  void timesPastTheHorizonAreToldOf() {
    assertTrue(
        Runs.model("compartment Y; until 10; every 3 from 2020: Y = 1")
            .warnings()
            .toString()
            .contains("from 2020' is past"));
    List<String> warnings = new ArrayList<>();
    Ensemble run =
        Runs.ensemble(Method.ODE, "compartment Y; parameter T = 1; until 10; at T: Y = 1")
            .onWarning(warnings::add);
    run.sweep(Sweep.of("T", 2, 10)).paths(path -> {});
    assertEquals(List.of(), warnings);
    run.sweep(Sweep.of("T", 2, 44211)).paths(path -> {});
    assertEquals(
        List.of("'at 44211' is past the horizon of 10 and never applies (T = 44211)"), warnings);
  }
}
