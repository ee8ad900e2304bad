package dev.epikernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Differential equations whose rates jump with the state. */
class SwitchedRateTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "if(S > 0, 7000, 0)",
        "7000 * (S > 0)",
        "if(S <= 0, 0, 7000)",
        "if(S >= 0, 7000, 0)",
        "if(S != 0, 7000, 0)",
        "if(S, 7000, 0)"
      })
  void dosesEndWhenNobodyIsLeft(String rate) {
    List<String> warnings = new ArrayList<>();
    double[] rows =
        Runs.all(
            Runs.ensemble(Method.RK4, "compartment S = 1e6, V; S -> V @ " + rate)
                .step(1)
                .times(142.5, 142.9, 600)
                .onWarning(warnings::add));
    assertArrayEquals(new double[] {2500, 997_500, 0, 1e6, 0, 1e6}, rows, 1e-5);
    assertEquals(0, rows[4]);
    assertEquals(List.of(), warnings);
  }

  @Test
  void dosesKeepUpWithBirthsInEachGroup() {
    Ensemble run =
        Runs.ensemble(
            Method.RK4,
            "dimension g = 1..60; compartment S[g] = 1000, V[g]; -> S[g] @ 10; S[g] -> V[g] @ if(S[g] > 0, 100 + g, 0)");
    assertArrayEquals(
        new double[] {0, 60 * 1200}, Runs.all(run.step(0.5).times(20).record("S", "V")), 1e-6);
  }

  /** While I is held at 1,000, R gains just 100 a day. */
  @Test
  void smoothRatesAreTakenOnTheSwitch() {
    Ensemble run =
        Runs.ensemble(
            Method.RK4,
            "compartment S = 99900, I = 100, R; S -> I @ if(I > 1000, 0.05, 0.3) * S * I / 1e5; I -> R @ 0.1 * I");
    double[] recovered = Runs.all(run.step(0.5).times(50, 100).record("R"));
    assertEquals(5000, recovered[1] - recovered[0], 1e-6);
  }

  @Test
  @Timeout(30)
  void queueOfEmptyGroupsIsFollowedToAThousandth() {
    Ensemble run =
        Runs.ensemble(
            Method.ODE,
            "compartment A = 100, B = 100; -> A @ 1; -> B @ 1; A -> @ if(A > 0, 10, 0); B -> @ if(B > 0 and A <= 0, 10, 0)");
    assertArrayEquals(new double[2], Runs.all(run.times(40)), 1e-3 * 200);
  }

  /** X grows at 1 until it is 10, and at 0.25 from then on. */
  @Test
  void thresholdIsCrossedAtItsTime() {
    Ensemble run = Runs.ensemble(Method.RK4, "compartment X = 1; -> X @ if(X < 10, 1, 0.25) * X");
    assertEquals(
        10 * Math.exp(0.25 * (5 - Math.log(10))), Runs.last(run.step(0.02).times(5), "X")[0], 1e-6);
  }
}
