package dev.epikernel.spark;

import dev.epikernel.Ensemble;
import dev.epikernel.ModelException;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import dev.epikernel.internal.ensemble.Parts;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import scala.Tuple2;

/**
 * Runs an ensemble on a cluster, with the results and columns of the command line. Each partition
 * runs a range of the replicates, so neither their number nor a retried task changes a result.
 * Immutable.
 *
 * <p>Bad settings throw {@link ModelException} at once. A replicate that fails makes the action
 * throw Spark's exception, with the kernel's as its cause.
 */
public final class SparkEnsemble {
  private static final int PARTITIONS_PER_CORE = 4;

  private final SparkSession spark;
  private final Ensemble ensemble;
  private final int partitions;

  private SparkEnsemble(SparkSession spark, Ensemble ensemble, int partitions) {
    this.spark = spark;
    this.ensemble = ensemble;
    this.partitions = partitions;
  }

  /** Takes the ensemble's settings as they are now, its seed included, but not its range. */
  public static SparkEnsemble of(SparkSession spark, Ensemble ensemble) {
    return new SparkEnsemble(
        spark, ensemble.copy(), PARTITIONS_PER_CORE * spark.sparkContext().defaultParallelism());
  }

  /** The same in a number of partitions; by default four for each core. */
  public SparkEnsemble partitions(int count) {
    if (count < 1) {
      throw new ModelException("the number of partitions must be at least 1, not " + count);
    }
    return new SparkEnsemble(spark, ensemble, count);
  }

  /**
   * The same with one parameter set for each row, in place of the ensemble's sweep. Columns of text
   * name the scenarios. The rows are collected to the driver, since a default step must suit all of
   * them.
   */
  public SparkEnsemble sweep(Dataset<Row> sets) {
    List<StructField> fields = List.of(sets.schema().fields());
    List<StructField> numbers =
        fields.stream().filter(column -> column.dataType() instanceof NumericType).toList();
    List<StructField> texts = fields.stream().filter(column -> !numbers.contains(column)).toList();
    for (StructField column : texts) {
      if (!(column.dataType() instanceof StringType) || ensemble.model().hasInput(column.name())) {
        throw new ModelException(
            "the column '"
                + column.name()
                + "' of the parameter sets is of type "
                + column.dataType().simpleString()
                + "; cast it to double");
      }
    }
    List<Row> rows = sets.collectAsList();
    Sweep sweep =
        Sweep.table(
            numbers.stream().map(StructField::name).toList(),
            rows.stream()
                .map(
                    row ->
                        numbers.stream()
                            .mapToInt(fields::indexOf)
                            .mapToDouble(
                                i ->
                                    row.isNullAt(i)
                                        ? Double.NaN
                                        : ((Number) row.get(i)).doubleValue())
                            .toArray())
                .toArray(double[][]::new));
    for (StructField column : texts) {
      sweep =
          sweep.labelled(
              column.name(),
              rows.stream()
                  .map(row -> Objects.toString(row.get(fields.indexOf(column)), ""))
                  .toList());
    }
    return new SparkEnsemble(spark, ensemble.copy().sweep(sweep), partitions);
  }

  /** The mean, standard deviation and quantiles of each variable at each time. */
  public Dataset<Row> summary() {
    return summarised(Result.SUMMARY);
  }

  /**
   * The same of each replicate's difference from the first parameter set; see {@link
   * Ensemble#differences}.
   */
  public Dataset<Row> differences() {
    return summarised(Result.DIFFERENCES);
  }

  private Dataset<Row> summarised(Result result) {
    Broadcast<Packed<Ensemble>> shared = share(result);
    return ensemble.sweep().size() >= partitions
        ? frame(result, rows(shared, result, ensemble.replicates()))
        : merged(shared, result, parts(shared, result));
  }

  /**
   * With few sets, each is spread over partitions. Their summaries are merged, set k in partition
   * k.
   */
  Dataset<Row> merged(
      Broadcast<Packed<Ensemble>> shared,
      Result result,
      JavaPairRDD<Integer, Packed<Summary>> parts) {
    return frame(
        result,
        parts
            .reduceByKey(
                (a, b) -> Packed.of(a.value().merge(b.value())), (int) ensemble.sweep().size())
            .values()
            .flatMap(summary -> Result.rowsOf(summary.value(), shared.value().value()).iterator()));
  }

  JavaPairRDD<Integer, Packed<Summary>> parts(Broadcast<Packed<Ensemble>> shared, Result result) {
    return ranges(1)
        .flatMapToPair(
            range -> {
              List<Tuple2<Integer, Packed<Summary>>> parts = new ArrayList<>();
              Consumer<Summary> keep =
                  summary -> parts.add(new Tuple2<>((int) summary.set(), Packed.of(summary)));
              Ensemble own = range.of(shared.value().value());
              if (result == Result.SUMMARY) {
                own.summaries(keep);
              } else {
                own.differences(keep);
              }

              return parts.iterator();
            });
  }

  /** Every row of every replicate, in order. */
  public Dataset<Row> paths() {
    return frame(Result.PATHS, rows(share(Result.PATHS), Result.PATHS, 1));
  }

  /** The outcome of every replicate, in order; the extinction time is null if there was none. */
  public Dataset<Row> outcomes() {
    return frame(Result.OUTCOMES, rows(share(Result.OUTCOMES), Result.OUTCOMES, 1));
  }

  /** An executor keeps one copy of a broadcast value, and with it the model's compiled code. */
  Broadcast<Packed<Ensemble>> share(Result result) {
    Ensemble settled = ensemble.copy();
    settled.step().ifPresent(settled::step);
    // An empty run finds what is wrong with the settings.
    result.run(settled.copy().range(0, 0), row -> {});
    return JavaSparkContext.fromSparkContext(spark.sparkContext()).broadcast(Packed.of(settled));
  }

  private JavaRDD<Row> rows(Broadcast<Packed<Ensemble>> shared, Result result, int unit) {
    return ranges(unit)
        .flatMap(range -> new RowStream(shared.value().value(), result, range, unit));
  }

  /** One range a partition, of whole multiples of {@code unit} replicates. */
  private JavaRDD<ReplicateRange> ranges(int unit) {
    long units = ensemble.size() / unit;
    int count = (int) Math.min(partitions, units);
    // Only the parts' numbers travel, since Kryo cannot write a record.
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(IntStream.range(0, count).boxed().toList(), count)
        .map(
            part ->
                new ReplicateRange(
                    unit * Parts.start(units, count, part),
                    unit * Parts.start(units, count, part + 1L)));
  }

  private Dataset<Row> frame(Result result, JavaRDD<Row> rows) {
    return spark.createDataFrame(rows, result.schema(ensemble));
  }
}
