package dev.epikernel.cli.internal.option;

import dev.epikernel.Catalogue;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.cli.internal.io.StandardStreams;
import dev.epikernel.sbml.Sbml;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that adjust a model, shared by the commands that take one. */
public final class ModelOptions {
  public static final String MODEL = "A catalogue name, an .epi file or an SBML file.";

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Set a parameter or an initial count. Repeatable.")
  private List<String> settings = new ArrayList<>();

  @Option(
      names = "--infected",
      paramLabel = "A,B",
      description = "The compartments that carry the infection, in place of the model's list.")
  private List<String> infected = new ArrayList<>();

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  /** Each NAME=VALUE, as it was given. */
  public List<String> settings() {
    return List.copyOf(settings);
  }

  public boolean areGiven() {
    return !settings.isEmpty() || !infected.isEmpty();
  }

  /** Finds a model, applies the options to it, and prints its warnings. */
  public Model load(String name) {
    return load(name, Optional.empty());
  }

  /** The same for a run to a given horizon. To cut a model's own short is nothing to warn of. */
  public Model load(String name, Optional<String> until) {
    Model model = adjusted(name);
    List<String> warnings =
        until.isEmpty()
            ? model.warnings()
            : model.warnings(
                Math.max(
                    OptionValues.from("--until", () -> OptionValues.time(until.get(), model)),
                    model.horizon().orElse(model.startTime())));
    warnings.forEach(warning -> StandardStreams.warn(command.commandLine().getErr(), warning));
    return model;
  }

  /** The files that a model was read from, which no result may replace. */
  public static List<Path> inputs(String name, Model model) {
    return isSbml(Path.of(name)) ? List.of(Path.of(name)) : model.files();
  }

  private Model adjusted(String name) {
    Model model =
        find(
            name,
            settings.stream()
                .map(setting -> OptionValues.assignment(setting)[0].strip())
                .collect(Collectors.toSet()));
    for (String setting : settings) {
      Model before = model;
      model = OptionValues.from("--set " + setting, () -> set(before, setting));
    }
    Model set = model;
    return infected.isEmpty()
        ? set
        : OptionValues.from("--infected", () -> set.withInfected(OptionValues.names(infected)));
  }

  public static Model find(String name) {
    return find(name, Set.of());
  }

  private static Model find(String name, Set<String> toBeSet) {
    if (Catalogue.names().contains(name)) {
      return Catalogue.load(name);
    }
    Path file = Path.of(name);
    if (!Files.exists(file) && name.matches("[^./\\\\]*")) {
      return OptionValues.from("there is no file '" + name + "'", () -> Catalogue.load(name));
    }
    return isSbml(file) ? Sbml.read(file, toBeSet) : Model.read(file);
  }

  public static boolean isSbml(Path file) {
    return file.toString().matches("(?is).*\\.(xml|sbml)");
  }

  private static Model set(Model model, String setting) {
    String[] parts = OptionValues.assignment(setting);
    if (parts.length < 2) {
      throw new ModelException("expected NAME=VALUE");
    }
    if (parts[1].contains("=")) {
      throw new ModelException("give each NAME=VALUE its own --set");
    }
    return model.with(parts[0].strip(), OptionValues.time(parts[1], model));
  }
}
