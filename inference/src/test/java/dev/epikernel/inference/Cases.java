package dev.epikernel.inference;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.epikernel.Backend;
import dev.epikernel.Model;
import dev.epikernel.Observations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Models with their data, for tests. */
final class Cases {
  /**
   * A correct estimate lies further off, in standard errors, with probability 1e-6. There are fewer
   * than 200 such checks.
   */
  static final double Z = 4.9;

  /** The reference values of this chain come from the forward algorithm on its master equation. */
  static final String SMALL_CHAIN =
      """
      compartment S = 23, I = 2, R
      parameter beta = 1.2, gamma = 0.4, rho = 0.7
      infection: S -> I @ beta * S * I / 25
      I -> R @ gamma * I
      observe cases ~ binomial(infection, rho)
      """;

  static final String SMALL_DATA = "time,cases 1,1 2,3 3,4 4,NA 5,2 6,1 7,0 8,1";

  /** Each row is Poisson, with the rate times its interval as its mean. */
  static final String ARRIVALS =
      "compartment X; parameter rate = 2; arrival: -> X @ rate; observe cases ~ poisson(arrival);";

  private Cases() {}

  /** Semicolons stand for line ends. */
  static Model model(String text) {
    return Model.parse(text.replace(';', '\n'));
  }

  /** Blanks in the data stand for line ends. */
  static Observations read(Model model, String data) {
    try {
      Path file = Files.writeString(Files.createTempFile("cases", ".csv"), data.replace(' ', '\n'));
      try {
        return Observations.read(file, model, note -> {});
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** On scalar code, since these jobs end before vector code would be compiled. */
  static Inference of(String text, String data) {
    Model model = model(text);
    return Inference.of(model, read(model, data)).seed(1).backend(Backend.SCALAR);
  }

  /**
   * The standard error of a sample's sd is taken as that of its mean, which holds up to a kurtosis
   * of 5.
   */
  static void assertMarginal(double mean, double sd, Posterior.Marginal found) {
    double error = sd / Math.sqrt(found.effectiveSize());
    assertEquals(mean, found.mean(), Z * error, found.name());
    assertEquals(sd, found.sd(), Z * error, found.name());
  }
}
