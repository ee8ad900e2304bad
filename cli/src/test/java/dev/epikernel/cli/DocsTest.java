package dev.epikernel.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Model;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the examples in the README and docs. In a console block each command must succeed and print
 * just the lines shown, in which "…" stands for anything, and on a line of its own for any lines.
 * Java is compiled and run. Code that says which file it is from is compared with that.
 */
class DocsTest {
  @TempDir Path folder;

  static List<Path> pages() throws IOException {
    return Examples.pages(Path.of(".."));
  }

  @ParameterizedTest
  @MethodSource("pages")
  void examplesPrintWhatThePageShows(Path page) throws IOException, ReflectiveOperationException {
    for (Examples.Block block : Examples.blocks(page)) {
      String origin = block.firstLine().replaceFirst("^(//|#) From ", "");
      if (block.fileName().isPresent()) {
        Files.writeString(folder.resolve(block.fileName().get()), block.text());
      } else if (block.language().equals("epi")) {
        assertFalse(Model.parse(block.text()).transitions().isEmpty());
      } else if (!origin.equals(block.firstLine())) {
        String source = Files.readString(Path.of("..", origin)).replaceAll("\\s+", "");
        assertTrue(
            source.contains(
                block.text().substring(block.firstLine().length()).replaceAll("\\s+", "")),
            origin);
      } else if (block.language().equals("java")) {
        compileAndRun(block.text());
      }
      block.commands().forEach(this::check);
    }
  }

  private void compileAndRun(String statements) throws IOException, ReflectiveOperationException {
    Path source =
        Files.writeString(
            folder.resolve("Example.java"),
            "import dev.epikernel.*; import dev.epikernel.analysis.*; import dev.epikernel.validation.*; import dev.epikernel.inference.*;"
                + "public class Example { public static void run() {"
                + statements
                + "\n}}");
    assertEquals(
        0,
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                null,
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                source.toString()),
        statements);
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      loader.loadClass("Example").getMethod("run").invoke(null);
    }
  }

  private void check(String example) {
    List<String> printed =
        filled(Invocation.of(false, Examples.arguments(example, folder)).lines().stream());
    // The numbers of printed lines that the shown ones so far can stand for.
    BitSet reached = new BitSet();
    reached.set(0);
    for (String shown : filled(example.lines().skip(1))) {
      Pattern pattern =
          Pattern.compile(
              Stream.of(shown.split("…", -1))
                  .map(Pattern::quote)
                  .collect(Collectors.joining(".*")));
      BitSet next = new BitSet();
      if (shown.equals("…") && !reached.isEmpty()) {
        next.set(reached.nextSetBit(0), printed.size() + 1);
      }
      reached.stream()
          .filter(line -> line < printed.size() && pattern.matcher(printed.get(line)).matches())
          .forEach(line -> next.set(line + 1));
      reached = next;
    }
    assertTrue(
        reached.get(printed.size()),
        () -> example + "is not what is printed: " + printed.stream().limit(60).toList());
  }

  private static List<String> filled(Stream<String> lines) {
    return lines.map(DocsTest::squeezed).filter(line -> !line.isEmpty()).toList();
  }

  private static String squeezed(String line) {
    return line.strip().replaceAll(" +", " ");
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadSomewhere(Path page) throws IOException {
    Pattern.compile("]\\(([^):#]+)[)#]")
        .matcher(Files.readString(page))
        .results()
        .forEach(
            link -> assertTrue(Files.exists(page.resolveSibling(link.group(1))), link.group(1)));
  }
}
