package dev.epikernel.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The fenced blocks of a page of the manual. */
final class Examples {
  static final Pattern FILE = Pattern.compile("[\\w-]+\\.(epi|csv|xml|svg|png|md)");
  private static final Pattern BLOCK =
      Pattern.compile("^```(\\w+)\\n(.*?)^```", Pattern.DOTALL | Pattern.MULTILINE);

  record Block(String language, String text) {
    String firstLine() {
      return text.lines().findFirst().orElseThrow();
    }

    /** A block whose first line is {@code # NAME} is a file. */
    Optional<String> fileName() {
      return Optional.of(firstLine())
          .filter(line -> line.startsWith("# "))
          .map(line -> line.substring(2))
          .filter(FILE.asMatchPredicate());
    }

    /** Of a console block: each command's arguments, with the lines shown under it. */
    List<String> commands() {
      return language.equals("console")
          ? Stream.of(text.split("(?m)^\\$ \\./epikernel ", -1)).skip(1).toList()
          : List.of();
    }
  }

  private Examples() {}

  static List<Path> pages(Path root) throws IOException {
    try (Stream<Path> top = Files.list(root);
        Stream<Path> docs = Files.list(root.resolve("docs"))) {
      return Stream.concat(top, docs)
          .filter(page -> page.toString().endsWith(".md"))
          .sorted()
          .toList();
    }
  }

  static List<Block> blocks(Path page) throws IOException {
    return BLOCK
        .matcher(Files.readString(page))
        .results()
        .map(found -> new Block(found.group(1), found.group(2)))
        .toList();
  }

  /** The words of a command, with its files in a folder. */
  static String[] arguments(String command, Path folder) {
    return Stream.of(command.lines().findFirst().orElseThrow().split(" +", -1))
        .map(
            word ->
                FILE.matcher(word).matches()
                    ? folder.resolve(word).toString()
                    : word.replace("'", ""))
        .toArray(String[]::new);
  }
}
