package dev.epikernel.spark;

import dev.epikernel.Ensemble;
import dev.epikernel.Model;
import dev.epikernel.ResultColumns;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The kinds of result, as rows with the command line's columns. */
enum Result {
  SUMMARY(ResultColumns.SUMMARY),
  DIFFERENCES(ResultColumns.SUMMARY),
  PATHS(ResultColumns.PATHS),
  OUTCOMES(ResultColumns.OUTCOMES);

  private final ResultColumns columns;

  Result(ResultColumns columns) {
    this.columns = columns;
  }

  StructType schema(Ensemble ensemble) {
    List<String> names = columns.of(ensemble);
    List<String> fixed = columns.fixed(ensemble.model());
    List<StructField> fields = new ArrayList<>();
    for (String name : names) {
      String own = fixed.contains(name) ? name : "";
      DataType type =
          fields.size() < ensemble.sweep().labelNames().size() || own.equals("variable")
              ? DataTypes.StringType
              : own.equals("replicate")
                  ? DataTypes.IntegerType
                  : own.equals("date") ? DataTypes.DateType : DataTypes.DoubleType;
      fields.add(DataTypes.createStructField(name, type, own.equals("extinction_time")));
    }
    return DataTypes.createStructType(fields);
  }

  void run(Ensemble ensemble, Consumer<Row> rows) {
    Sweep sweep = ensemble.sweep();
    Model model = ensemble.model();
    int variables = ensemble.variables().size();
    switch (this) {
      case SUMMARY -> ensemble.summaries(summary -> rowsOf(summary, ensemble).forEach(rows));
      case DIFFERENCES -> ensemble.differences(summary -> rowsOf(summary, ensemble).forEach(rows));
      case PATHS ->
          ensemble.paths(
              path ->
                  IntStream.range(0, path.rows())
                      .forEach(
                          at ->
                              rows.accept(
                                  row(
                                      sweep,
                                      path.set(),
                                      variables,
                                      variable -> path.value(at, variable),
                                      dated(model, 1, path.replicate(), path.time(at))))));
      case OUTCOMES ->
          ensemble.outcomes(
              outcome ->
                  rows.accept(
                      row(
                          sweep,
                          outcome.set(),
                          variables,
                          outcome::last,
                          outcome.replicate(),
                          Double.isNaN(outcome.extinctionTime()) ? null : outcome.extinctionTime(),
                          outcome.peak(),
                          outcome.peakTime(),
                          outcome.infections())));
    }
  }

  static List<Row> rowsOf(Summary summary, Ensemble ensemble) {
    Sweep sweep = ensemble.sweep();
    double[] shares = {0.05, 0.25, 0.5, 0.75, 0.95};
    List<Row> rows = new ArrayList<>();
    for (int at = 0; at < summary.rows(); at++) {
      for (int variable = 0; variable < summary.variables().size(); variable++) {
        Summary.Statistics cell = summary.at(at, variable);
        rows.add(
            row(
                sweep,
                summary.set(),
                shares.length,
                i -> cell.quantile(shares[i]),
                dated(
                    ensemble.model(),
                    0,
                    summary.time(at),
                    summary.variables().get(variable),
                    cell.mean(),
                    cell.sd())));
      }
    }
    return rows;
  }

  /** The cells, with a date after the one that is the time if the model has dates. */
  private static Object[] dated(Model model, int time, Object... cells) {
    List<Object> all = new ArrayList<>(List.of(cells));
    model
        .startDate()
        .ifPresent(
            start ->
                all.add(
                    time + 1,
                    java.sql.Date.valueOf(start.plusDays(((Double) cells[time]).longValue()))));
    return all.toArray();
  }

  /** The labels, the swept values, the fixed columns, and then {@code count} more. */
  private static Row row(
      Sweep sweep, long set, int count, IntToDoubleFunction value, Object... fixed) {
    int labels = sweep.labelNames().size();
    int swept = labels + sweep.names().size();
    Object[] cells = new Object[swept + fixed.length + count];
    Arrays.setAll(
        cells,
        i ->
            i < labels
                ? sweep.label(set, i)
                : i < swept
                    ? (Object) sweep.value(set, i - labels)
                    : i < swept + fixed.length
                        ? fixed[i - swept]
                        : (Object) value.applyAsDouble(i - swept - fixed.length));
    return RowFactory.create(cells);
  }
}
