package dev.epikernel;

import dev.epikernel.internal.text.Cells;
import dev.epikernel.internal.text.DataFile;
import dev.epikernel.internal.text.Dates;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A CSV file with names in its header and one parameter set a row. */
final class SweepFile {
  private final DataFile data;
  private final DataFile.Row header;
  private final List<DataFile.Row> rows;

  SweepFile(Path file) {
    data = DataFile.read(file);
    header = data.rows().findFirst().orElseThrow();
    rows = data.rows().skip(1).toList();
    if (header.cells().stream().anyMatch(DataFile::isNumeric)) {
      throw data.error(header, "the first row must name the parameters");
    }
    if (header.cells().lastIndexOf("") > 0) {
      throw data.error(
          header,
          "column "
              + (header.cells().subList(1, data.width()).indexOf("") + 2)
              + " has no name"
              + data.commaHint());
    }
    if (rows.isEmpty()) {
      throw data.error(header, "there is no row of numbers under the names");
    }
  }

  /**
   * Columns of text name the scenarios, unless the model has an input of that name; dates are
   * times.
   */
  Sweep scenarios(Optional<Model> model) {
    // R and pandas write row numbers, or the rows' names, in a first column that has no name.
    int[] labels =
        IntStream.range(0, data.width())
            .filter(
                column ->
                    (isText(column)
                            || (model.isPresent() && name(column).equalsIgnoreCase("scenario")))
                        && model.filter(own -> own.hasInput(name(column))).isEmpty())
            .toArray();
    int[] numbers =
        IntStream.range(0, data.width())
            .filter(column -> !name(column).isEmpty() && Arrays.binarySearch(labels, column) < 0)
            .toArray();
    if (numbers.length == 0) {
      throw data.error(header, "there is no column of numbers" + data.commaHint());
    }
    Sweep sweep = numbers(numbers, model);
    for (int column : labels) {
      sweep =
          sweep.labelled(
              name(column).isEmpty() ? "scenario" : name(column),
              rows.stream().map(row -> row.cells().get(column)).toList());
    }
    return sweep;
  }

  /**
   * The columns that name an input of the model. Stan's and R's {@code beta.2} stand for {@code
   * beta[2]}.
   */
  Sweep draws(Model model, Consumer<String> notes) {
    int[] wanted =
        IntStream.range(0, data.width())
            .filter(column -> model.hasInput(spelt(column, Optional.of(model))))
            .toArray();
    List<String> others =
        IntStream.range(0, data.width())
            .filter(column -> Arrays.binarySearch(wanted, column) < 0)
            .mapToObj(this::name)
            .filter(name -> !name.isEmpty())
            .toList();
    if (wanted.length == 0) {
      throw data.error(
          header,
          "none of the columns ("
              + String.join(", ", others.subList(0, Math.min(8, others.size())))
              + ") is a parameter of the model");
    }
    if (!others.isEmpty()) {
      notes.accept(
          "these columns of the draws are no parameters, and are passed over: "
              + String.join(", ", others.subList(0, Math.min(12, others.size())))
              + (others.size() > 12 ? ", ..." : ""));
    }
    return numbers(wanted, Optional.of(model));
  }

  private String name(int column) {
    return header.cells().get(column);
  }

  private String spelt(int column, Optional<Model> model) {
    String indexed = name(column).replaceFirst("\\.", "[").replace('.', ',') + "]";
    return model.filter(own -> !own.hasInput(name(column)) && own.hasInput(indexed)).isPresent()
        ? indexed
        : name(column);
  }

  /** One with gaps or a slip is still a column of numbers, so that its fault is reported. */
  private boolean isText(int column) {
    List<String> cells = rows.stream().map(row -> row.cells().get(column)).toList();
    return cells.stream().noneMatch(Dates::isDate)
        && cells.stream()
                .filter(
                    cell -> !DataFile.isNumeric(cell) && !cell.isEmpty() && !Cells.isMissing(cell))
                .count()
            > cells.stream().filter(DataFile::isNumeric).count();
  }

  private Sweep numbers(int[] columns, Optional<Model> model) {
    return Sweep.table(
        IntStream.of(columns).mapToObj(column -> spelt(column, model)).toList(),
        rows.stream()
            .map(
                row ->
                    IntStream.of(columns)
                        .mapToDouble(column -> number(row, column, model))
                        .toArray())
            .toArray(double[][]::new));
  }

  private double number(DataFile.Row row, int column, Optional<Model> model) {
    String cell = row.cells().get(column);
    try {
      return model.isPresent() && cell.matches("\\d{4}-\\d\\d-\\d\\d")
          ? model.get().timeOf(LocalDate.parse(cell))
          : data.number(row, column);
    } catch (DateTimeException e) {
      throw data.error(row, "there is no date " + cell);
    }
  }
}
