package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.*;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** {@code --out} behaves as the shell's redirection does. */
@EnabledOnOs(OS.LINUX)
class OutputPathsTest {
  private static final String RUN = "run sir --method ode --every 400 --record R --out ";

  @TempDir Path folder;

  /**
   * The first letters of the lines that a shell script leaves in the file f. In it, "$@" is the
   * command.
   */
  private String initialsAfter(String script) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("sh", "-c", script, "sh"));
    command.addAll(Invocation.process("-XX:TieredStopAtLevel=1", RUN.strip()).command());
    Invocation.of(new ProcessBuilder(command).directory(folder.toFile())).lines();
    return Files.readAllLines(folder.resolve("f")).stream()
        .map(line -> line.substring(0, 1))
        .collect(Collectors.joining());
  }

  @Test
  void logThatIsOpenAsStandardErrorKeepsWhatItHeld() throws IOException, InterruptedException {
    assertEquals("asr001", initialsAfter("echo a > f; \"$@\" /dev/stderr 2>> f"));
  }

  @Test
  void otherWritersOfStandardOutputGoOnAfterTheResults() throws IOException, InterruptedException {
    assertEquals(
        "ar00b", initialsAfter("ln -s /dev/stdout link; { echo a; \"$@\" link; echo b; } > f"));
  }

  @Test
  void descriptorThatIsOpenForReadingIsRefused() throws IOException, InterruptedException {
    assertEquals("a", initialsAfter("echo a > f; ! \"$@\" /dev/fd/5 5< f"));
  }

  @Test
  void linksAreFollowedAndKept() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("new.csv"));
    Invocation.of(RUN + link).lines();
    assertTrue(Files.isSymbolicLink(link));
    Path twin = Files.createLink(folder.resolve("twin"), folder.resolve("new.csv"));
    assertEquals(3, Files.readAllLines(twin).size());
    Invocation.of(RUN + link + " --until 0").lines();
    assertEquals(2, Files.readAllLines(twin).size());
    Invocation.of(RUN + Files.createSymbolicLink(folder.resolve("loop"), Path.of("loop")))
        .assertFails(2, "circle");
  }
}
