package dev.epikernel;

import dev.epikernel.internal.text.Spelling;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;

/** The models that come with the kernel. Each file names its source. */
public final class Catalogue {
  private static final List<String> NAMES =
      List.of(
          "sir",
          "sis",
          "seir",
          "sirs-influenza",
          "seir-measles",
          "seiqr-covid",
          "sleiqr-lockdown",
          "seiqr-vaccination");

  private Catalogue() {}

  /** The names of the models. */
  public static List<String> names() {
    return NAMES;
  }

  /** Reads a model. Keep it: each call gives a new one, which compiles its code anew. */
  public static Model load(String name) {
    return Model.parse(text(name), name, Path.of(""));
  }

  /** A model's file, whose first line is a comment that says what it is. */
  public static String text(String name) {
    if (!NAMES.contains(name)) {
      throw new ModelException(
          "the catalogue has no model '" + name + "'" + Spelling.suggestion(name, NAMES));
    }
    try (InputStream in = Catalogue.class.getResourceAsStream("catalogue/" + name + ".epi")) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
