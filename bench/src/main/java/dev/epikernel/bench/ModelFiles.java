package dev.epikernel.bench;

import dev.epikernel.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model and its tables in a temporary folder. */
final class ModelFiles implements AutoCloseable {
  private final Path folder = Files.createTempDirectory("epikernel");
  private final Path model;

  private ModelFiles(String name) throws IOException {
    model = copy(name);
  }

  /** The model of {@code ages} and its dense contact matrix, for any number of groups. */
  static ModelFiles ofAges(int groups) throws IOException {
    ModelFiles files = new ModelFiles("ages.epi");
    Files.writeString(files.model, Files.readString(files.model).replace("1..16", "1.." + groups));
    Files.write(
        files.folder.resolve("ages-contacts.csv"),
        IntStream.range(0, groups).mapToObj(group -> contactsOf(group, groups)).toList());
    return files;
  }

  /** The model of examples/national. */
  static ModelFiles ofNation() throws IOException {
    ModelFiles files = new ModelFiles("national.epi");
    for (String table : List.of("ages", "commuting", "contacts", "districts")) {
      files.copy(table + ".csv");
    }
    return files;
  }

  /** The model of {@code ages} alone, leaving no files. */
  static Model ages(int groups) {
    try (ModelFiles files = ofAges(groups)) {
      return files.read();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The formula is that of {@code mix} in the yardstick. */
  private static String contactsOf(int group, int groups) {
    return IntStream.range(0, groups)
        .mapToObj(other -> Double.toString(0.4 + 3.0 / (1 + Math.abs(group - other))))
        .collect(Collectors.joining(","));
  }

  Path copy(String resource) throws IOException {
    return Files.writeString(folder.resolve(resource), Workload.resource(resource));
  }

  Path folder() {
    return folder;
  }

  Model read() {
    return Model.read(model);
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    Files.delete(folder);
  }
}
