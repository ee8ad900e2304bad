package dev.epikernel.spark;

import dev.epikernel.Ensemble;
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
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The kinds of result, as rows with the command line's columns. */
enum Result {
  SUMMARY("time variable mean sd q05 q25 q50 q75 q95"),
  PATHS("replicate time"),
  OUTCOMES("replicate extinction_time peak peak_time infections");

  private final String columns;

  Result(String columns) {
    this.columns = columns;
  }

  StructType schema(Ensemble ensemble) {
    List<StructField> fields = new ArrayList<>();
    Consumer<String> number =
        name -> fields.add(DataTypes.createStructField(name, DataTypes.DoubleType, false));
    ensemble.sweep().names().forEach(number);
    for (String name : columns.split(" ", -1)) {
      fields.add(
          DataTypes.createStructField(
              name,
              name.equals("replicate")
                  ? DataTypes.IntegerType
                  : name.equals("variable") ? DataTypes.StringType : DataTypes.DoubleType,
              name.equals("extinction_time")));
    }
    if (this != SUMMARY) {
      ensemble.variables().forEach(number);
    }
    return DataTypes.createStructType(fields);
  }

  void run(Ensemble ensemble, Consumer<Row> rows) {
    Sweep sweep = ensemble.sweep();
    int variables = ensemble.variables().size();
    switch (this) {
      case SUMMARY -> ensemble.summaries(summary -> rowsOf(summary, sweep).forEach(rows));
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
                                      path.replicate(),
                                      path.time(at)))));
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

  static List<Row> rowsOf(Summary summary, Sweep sweep) {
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
                summary.time(at),
                summary.variables().get(variable),
                cell.mean(),
                cell.sd()));
      }
    }
    return rows;
  }

  /** The swept values, the fixed columns, and then {@code count} more. */
  private static Row row(
      Sweep sweep, long set, int count, IntToDoubleFunction value, Object... fixed) {
    int swept = sweep.names().size();
    Object[] cells = new Object[swept + fixed.length + count];
    Arrays.setAll(
        cells,
        i ->
            i < swept
                ? (Object) sweep.value(set, i)
                : i < swept + fixed.length
                    ? fixed[i - swept]
                    : (Object) value.applyAsDouble(i - swept - fixed.length));
    return RowFactory.create(cells);
  }
}
