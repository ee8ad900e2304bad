package dev.epikernel.sbml;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import java.nio.file.Path;

/**
 * Reads SBML Levels 2 and 3, and writes Level 3 Version 2. What a model cannot hold is refused by
 * name with a {@link ModelException}. Reading resolves no external entity and opens no connection.
 */
public final class Sbml {
  private Sbml() {}

  /** Reads a model. Species and rule variables keep their ids, and species are amounts. */
  public static Model read(Path file) {
    return parse(translate(file), file);
  }

  /** The same model as text in the {@code .epi} format. */
  public static String toEpi(Path file) {
    String text = translate(file);
    parse(text, file);
    return text;
  }

  /** A model as an SBML document. Strata and stages become species of their own. */
  public static String write(Model model) {
    return new Export(model).document();
  }

  private static String translate(Path file) {
    try {
      SanitisedDocument document = SanitisedDocument.read(file);
      return new Import(document.model())
              .text(document.settings().lines().noneMatch(line -> line.startsWith("record ")))
          + document.settings();
    } catch (ModelException e) {
      throw new ModelException(
          file + (e.line() > 0 ? ", line " + e.line() : "") + ": " + e.getMessage(),
          e.line(),
          e.column());
    }
  }

  private static Model parse(String text, Path file) {
    try {
      return Model.parse(text);
    } catch (ModelException e) {
      // A place in the translation would mean nothing to the reader.
      throw new ModelException(
          file + ": " + e.getMessage().replaceFirst("^line \\d+, column \\d+: ", ""));
    }
  }
}
