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
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the examples in the README and docs. A block whose first line is {@code # NAME} is saved
 * under that name. In a console block each command must succeed and print the lines shown, in which
 * "…" stands for anything. Java is compiled and run, or compared with the file that it says it is
 * from.
 */
class DocsTest {
  private static final Pattern BLOCK =
      Pattern.compile("^```(\\w+)\\n(.*?)^```", Pattern.DOTALL | Pattern.MULTILINE);
  private static final Pattern FILE = Pattern.compile("[\\w-]+\\.(epi|csv|xml|svg|png|md)");

  @TempDir Path folder;

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
      return Stream.concat(
              Stream.of(Path.of("../README.md")),
              docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void examplesPrintWhatThePageShows(Path page) throws IOException, ReflectiveOperationException {
    Matcher block = BLOCK.matcher(Files.readString(page));
    while (block.find()) {
      String text = block.group(2);
      String first = text.lines().findFirst().orElseThrow();
      if (first.startsWith("# ") && FILE.matcher(first.substring(2)).matches()) {
        Files.writeString(folder.resolve(first.substring(2)), text);
      } else if (block.group(1).equals("epi")) {
        assertFalse(Model.parse(text).transitions().isEmpty());
      } else if (first.startsWith("// From ")) {
        String source =
            Files.readString(Path.of("..", first.substring("// From ".length())))
                .replaceAll("\\s+", "");
        assertTrue(source.contains(text.substring(first.length()).replaceAll("\\s+", "")), first);
      } else if (block.group(1).equals("java")) {
        compileAndRun(text);
      } else if (block.group(1).equals("console")) {
        Stream.of(text.split("(?m)^\\$ \\./epikernel ", -1)).skip(1).forEach(this::check);
      }
    }
  }

  private void compileAndRun(String statements) throws IOException, ReflectiveOperationException {
    Path source =
        Files.writeString(
            folder.resolve("Example.java"),
            "import dev.epikernel.*; import dev.epikernel.analysis.*; import dev.epikernel.validation.*;"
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
    String command = example.lines().findFirst().orElseThrow();
    Invocation run =
        Invocation.of(
            false,
            Stream.of(command.split(" +", -1))
                .map(
                    word ->
                        FILE.matcher(word).matches()
                            ? folder.resolve(word).toString()
                            : word.replace("'", ""))
                .toArray(String[]::new));
    List<String> printed = run.lines().stream().map(DocsTest::squeezed).toList();
    example
        .lines()
        .skip(1)
        .map(DocsTest::squeezed)
        .filter(line -> !line.isEmpty())
        .forEach(
            shown -> {
              String pattern =
                  Stream.of(shown.split("…", -1))
                      .map(Pattern::quote)
                      .collect(Collectors.joining(".*"));
              assertTrue(
                  printed.stream().anyMatch(line -> line.matches(pattern)),
                  () ->
                      command
                          + " does not print "
                          + shown
                          + " but "
                          + printed.stream().limit(60).toList());
            });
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
