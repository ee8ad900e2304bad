package dev.epikernel.internal.expand;

import dev.epikernel.internal.syntax.Statement;
import dev.epikernel.internal.text.Cells;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads one number for each label of a dimension, from a column or a row. */
final class VectorTable {
  private static final String HEADINGS =
      "ages?|(age)?(group|band|class)|name|label|id|code|patch|region|state|country|county|city|year";
  private static final String YEAR = "(19|20)(?!00)[0-9]{2}";

  private VectorTable() {}

  static double[] read(Sheet sheet, String chosen, Statement.Dimension dimension) {
    int size = dimension.labels().size();
    if (chosen.isEmpty()
        && size > 1
        && (sheet.height() == 1
            || (sheet.height() == 2
                && (sheet.startsWithNames() || (size > 2 && sheet.width() >= size))))) {
      return MatrixTable.row(sheet, dimension);
    }
    if (sheet.startsWithNames()
        || sheet.firstRowNames(chosen)
        || hasHeaderWithNumbers(sheet, dimension)) {
      sheet.takeHeader(List.of(dimension));
    }
    int likely =
        chosen.isEmpty()
            ? sheet.columns().filter(i -> !sheet.isText(i)).max().orElse(sheet.width() - 1)
            : sheet.column(chosen);
    OptionalInt key = labelColumn(sheet, dimension, likely);
    int column = sheet.values(chosen, key.stream().boxed().collect(Collectors.toSet()));
    if (key.isEmpty() && sheet.height() != size) {
      throw sheet.error("expected " + size + " rows of numbers but found " + sheet.height());
    }
    if (chosen.isEmpty()
        && key.isPresent()
        && !sheet.hasHeader()
        && sheet.isNumeric(key.getAsInt())
        && !Sheet.areLabels(sheet.cells(key.getAsInt()))) {
      throw sheet.error(
          "there are two columns of numbers; say which is meant, with 'column' and its position"
              + sheet.commaHint());
    }
    return (key.isEmpty()
            ? IntStream.range(0, size)
            : IntStream.of(
                new LabelMatch(dimension, sheet.cells(key.getAsInt())).order(sheet, "rows")))
        .mapToDouble(row -> sheet.number(row, column))
        .toArray();
  }

  /** A header such as {@code age,2020}: there is a row too many, and the first is nobody's. */
  private static boolean hasHeaderWithNumbers(Sheet sheet, Statement.Dimension dimension) {
    if (sheet.height() <= dimension.labels().size() || !Sheet.hasLetter(sheet.cell(0, 0))) {
      return false;
    }
    String first = Cells.folded(sheet.cell(0, 0));
    LabelMatch match = new LabelMatch(dimension, sheet.cells(0));
    boolean heading =
        first.matches(HEADINGS)
            || (sheet.width() > 1
                && sheet.firstRow().stream().skip(1).allMatch(cell -> cell.matches(YEAR)))
            || first.equals(Cells.folded(dimension.name().text()));
    return !match.positions().containsKey(sheet.cell(0, 0))
        && (heading || (match.isComplete() && sheet.height() == match.matched() + 1));
  }

  /** The column with most of the dimension's labels, or else the one that looks like labels. */
  private static OptionalInt labelColumn(Sheet sheet, Statement.Dimension dimension, int values) {
    record Candidate(int column, LabelMatch match, boolean named, boolean counting) {}
    List<Candidate> best =
        sheet
            .columns()
            .filter(i -> i != values)
            .mapToObj(
                i ->
                    new Candidate(
                        i,
                        new LabelMatch(dimension, sheet.cells(i)),
                        sheet.name(i).equalsIgnoreCase(dimension.name().text()),
                        Sheet.areRowNumbers(sheet.cells(i))))
            // Other columns of numbers hold some of a range's numbers by chance.
            .filter(
                own ->
                    own.match().isComplete()
                        || (own.match().matched() > 0
                            && (own.named() || sheet.isText(own.column()))))
            .sorted(
                Comparator.comparing((Candidate own) -> !own.named())
                    .thenComparing(own -> -own.match().matched())
                    .thenComparing(own -> own.match().isGuessed())
                    .thenComparing(Candidate::counting))
            .toList();
    if (!best.isEmpty()) {
      Candidate first = best.get(0);
      boolean rivalled =
          best.stream().skip(1).anyMatch(other -> other.match().isComplete() && !other.counting());
      if (!first.named()
          && !first.match().keepsOrder()
          && (rivalled || (first.column() > 0 && sheet.isNumeric(first.column())))) {
        sheet.note(
            "the labels are taken from "
                + sheet.described(first.column())
                + "; 'by' names another column");
      }
      return OptionalInt.of(first.column());
    }
    return IntStream.concat(
            sheet
                .columns()
                .filter(i -> sheet.isText(i) && (i < values || !sheet.cells(i).contains("")))
                .filter(i -> i < values || values == 0),
            IntStream.of(0).filter(i -> values > 0))
        .findFirst();
  }
}
