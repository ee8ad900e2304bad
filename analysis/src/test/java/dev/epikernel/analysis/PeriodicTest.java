package dev.epikernel.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Model;
import java.util.Map;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class PeriodicTest {
  private static final String PEOPLE =
      "compartment S = 999\ncompartment I = 1\ncompartment R = 0\nI -> R @ 0.1 * I\n";

  private static PeriodicThreshold sir(String beta, String more) {
    return Analysis.of(
            Model.parse(PEOPLE + "infected I\nS -> I @ (" + beta + ") * S * I / 1000\n" + more))
        .periodic(365);
  }

  @Test
  void aSeasonalSirHasTheTimeAverage() {
    PeriodicThreshold smooth = sir("0.3 * (1 + 0.8 * cos(2 * pi * t / 365))", "");
    assertEquals(3, smooth.r0(), 1e-8);
    assertEquals(0.2, smooth.growthRate(), 1e-9);
    assertEquals(2, sir("0.4 * sin(pi * t / 365)^2", "start 2015").r0(), 1e-8);
    assertEquals(5 * 10 / 365.0, sir("if(mod(round(t), 365) < 10, 0.5, 0)", "").r0(), 1e-8);
    assertEquals(5 * 100 / 365.0, sir("if(mod(t, 365) < 100, 0.5, 0)", "").r0(), 1e-8);
  }

  @Test
  void aSeasonalSeirDoesNot() {
    PeriodicThreshold seir =
        Analysis.of(
                Model.parse(
                    PEOPLE
                        + "compartment E = 0\ninfected E, I\nE -> I @ 0.05 * E\n"
                        + "S -> E @ if(mod(t, 365) < 100, 0.6, 0.02) * S * I / 1000"))
            .periodic(365);
    double r0 = Bisection.root(lambda -> seirRadius(lambda) - 1, 0.5, 5);
    assertEquals(r0, seir.r0(), 1e-8);
    assertEquals(Math.log(seirRadius(1)) / 365, seir.growthRate(), 1e-10);
    assertTrue(r0 < 0.9 * (6 * 100 + 0.2 * 265) / 365);
  }

  private static double seirRadius(double lambda) {
    double[][] m = season(0.02 / lambda, 265).multiply(season(0.6 / lambda, 100)).getData();
    return (m[0][0] + m[1][1]) / 2
        + Math.sqrt(Math.pow((m[0][0] - m[1][1]) / 2, 2) + m[0][1] * m[1][0]);
  }

  /** The exponential of a 2 by 2 matrix, in closed form. */
  private static RealMatrix season(double beta, double days) {
    double q = Math.sqrt(0.025 * 0.025 + 0.05 * beta);
    double c = Math.cosh(q * days);
    double s = Math.sinh(q * days) / q;
    return MatrixUtils.createRealMatrix(
            new double[][] {{c + 0.025 * s, beta * s}, {0.05 * s, c - 0.025 * s}})
        .scalarMultiply(Math.exp(-0.075 * days));
  }

  @Test
  void schoolTermsAreFollowed() {
    assertEquals(
        (4 * 200 + 165) / 365.0,
        sir("b", "series b = [10, 0.4, 110, 0.1, 200, 0.4, 300, 0.1] held repeat 365").r0(),
        1e-8);
    assertEquals(
        2.5, sir("b", "series b = [10, 0.4, 110, 0.1] interpolated repeat 365").r0(), 1e-8);
  }

  @Test
  void pulseVaccinationLeavesTheMeanSusceptibleShare() {
    // Shulgin, Stone and Agur, Bull. Math. Biol. 60, 1998.
    double kept = Math.exp(-0.365);
    double share = 1 - 0.6 * (1 - kept) / (0.365 * (1 - 0.4 * kept));
    assertEquals(
        3 * share,
        sir("0.3", "R -> S @ 0.001 * R\nevery 365 from 800: move 0.6 of S to R").r0(),
        1e-8);
  }

  @Test
  void seasonalBirthsActThroughTheSusceptible() {
    // S settles to 2000 (1 + a cos + b sin), which lags behind the births.
    double omega = 2 * Math.PI / 365;
    double a = 0.01 * 0.01 / (0.01 * 0.01 + omega * omega);
    assertEquals(
        6 * (1 + a / 2),
        sir("0.3 * c", "let c = 1 + cos(2 * pi * t / 365)\n-> S @ 20 * c\nS -> @ 0.01 * S").r0(),
        1e-7);
  }

  @Test
  void pulsesOfTreatmentAddToRecovery() {
    assertEquals(
        0.3 / (0.1 + Math.log(2) / 73),
        sir("0.3", "every 73 from 5: move 0.5 of I to R").r0(),
        1e-8);
  }

  @Test
  void whatDoesNotRepeatIsRefused() {
    Map.of(
            "let b = 0.3 + 0.1 * cos(2 * pi * t / 360)", "repeat every 365",
            "let b = if(t > 5000 and t < 5001, 0.1, 0.3)", "repeat every 365",
            "parameter b = 0.3\nat 900: b = 0.1", "'at'",
            "parameter b = 0.3\nwhen I > 50: b = 0.1", "'when'",
            "parameter b = 0.3\nevery 365 from 0: b = 0.4 - b", "does not settle",
            "series b = [0, 0.4, 5, 0.1] held repeat 7", "period 7")
        .forEach(
            (text, reason) -> {
              String message =
                  assertThrows(UndefinedException.class, () -> sir("b", text)).getMessage();
              assertTrue(message.contains(reason), message);
            });
  }
}
