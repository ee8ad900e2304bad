package dev.epikernel.bench;

import dev.epikernel.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The model of {@code ages} and its dense contact matrix, for any number of groups, on disk. */
final class AgeModelFiles implements AutoCloseable {
  private final Path folder;
  private final Path model;
  private final Path contacts;

  AgeModelFiles(int groups) throws IOException {
    folder = Files.createTempDirectory("ages");
    model =
        Files.writeString(
            folder.resolve("ages.epi"),
            Workload.resource("ages.epi").replace("1..16", "1.." + groups));
    contacts =
        Files.write(
            folder.resolve("ages-contacts.csv"),
            IntStream.range(0, groups).mapToObj(group -> contactsOf(group, groups)).toList());
  }

  /** The model alone, leaving no files. */
  static Model model(int groups) {
    try (AgeModelFiles files = new AgeModelFiles(groups)) {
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

  Model read() {
    return Model.read(model);
  }

  @Override
  public void close() throws IOException {
    Files.delete(contacts);
    Files.delete(model);
    Files.delete(folder);
  }
}
