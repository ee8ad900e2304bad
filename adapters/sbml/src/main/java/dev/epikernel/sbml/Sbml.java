package dev.epikernel.sbml;

import dev.epikernel.Model;
import dev.epikernel.ModelException;
import java.nio.file.Path;
import java.util.Set;

/**
 * Reads SBML Levels 2 and 3, and writes Level 3 Version 2. What a model cannot hold is refused by
 * name with a {@link ModelException}. Reading resolves no external entity and opens no connection.
 */
public final class Sbml {
  private Sbml() {}

  /** Reads a model. Species and rule variables keep their ids, and species are amounts. */
  public static Model read(Path file) {
    return read(file, Set.of());
  }

  /**
   * Reads a model in which the stoichiometries with these ids are parameters. Their reactions then
   * need the differential equations, so otherwise a constant stoichiometry cannot be set.
   */
  public static Model read(Path file, Set<String> settable) {
    return parse(translate(file, settable), file);
  }

  /** The same model as text in the {@code .epi} format. */
  public static String toEpi(Path file) {
    String text = translate(file, Set.of());
    parse(text, file);
    return text;
  }

  /** A model as an SBML document. Strata and stages become species of their own. */
  public static String write(Model model) {
    return new Export(model).document();
  }

  private static String translate(Path file, Set<String> settable) {
    try {
      SanitisedDocument document = SanitisedDocument.read(file);
      return new Import(document.model(), document.names(), settable)
              .text(document.settings().lines().noneMatch(line -> line.startsWith("record ")))
          + document.settings();
    } catch (ModelException e) {
      throw new ModelException(
          file + (e.line() > 0 ? ", line " + e.line() : "") + ": " + e.getMessage(),
          e.line(),
          e.column());
    } catch (StackOverflowError e) {
      // How deep the stack lets formulas go depends on how far the JVM has compiled their reader.
      throw new ModelException(file + ": " + MathImport.TOO_DEEP);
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
