package dev.epikernel.spark;

import dev.epikernel.Ensemble;
import dev.epikernel.ModelException;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.NumericType;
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
   * The same with one parameter set for each row, in place of the ensemble's sweep. The rows are
   * collected to the driver, since a default step must suit all of them.
   */
  public SparkEnsemble sweep(Dataset<Row> sets) {
    for (StructField column : sets.schema().fields()) {
      if (!(column.dataType() instanceof NumericType)) {
        throw new ModelException(
            "the column '"
                + column.name()
                + "' of the parameter sets is of type "
                + column.dataType().simpleString()
                + "; cast it to double");
      }
    }
    double[][] rows =
        sets.collectAsList().stream()
            .map(
                row ->
                    IntStream.range(0, row.size())
                        .mapToDouble(
                            i -> row.isNullAt(i) ? Double.NaN : ((Number) row.get(i)).doubleValue())
                        .toArray())
            .toArray(double[][]::new);
    return new SparkEnsemble(
        spark, ensemble.copy().sweep(Sweep.table(List.of(sets.columns()), rows)), partitions);
  }

  /** The mean, standard deviation and quantiles of each variable at each time. */
  public Dataset<Row> summary() {
    Broadcast<Ensemble> shared = share(Result.SUMMARY);
    int sets = (int) Math.min(partitions, ensemble.sweep().size());
    if (sets == partitions) {
      return frame(Result.SUMMARY, rows(shared, Result.SUMMARY, ensemble.replicates()));
    }
    // With few sets, each is spread over partitions. Their summaries are merged, set k in partition
    // k.
    JavaRDD<Row> rows =
        ranges(1)
            .flatMapToPair(
                range -> {
                  List<Tuple2<Integer, Summary>> parts = new ArrayList<>();
                  range
                      .of(shared.value())
                      .summaries(summary -> parts.add(new Tuple2<>((int) summary.set(), summary)));
                  return parts.iterator();
                })
            .reduceByKey(Summary::merge, sets)
            .values()
            .flatMap(summary -> Result.rowsOf(summary, shared.value().sweep()).iterator());
    return frame(Result.SUMMARY, rows);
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
  private Broadcast<Ensemble> share(Result result) {
    Ensemble settled = ensemble.copy();
    settled.step().ifPresent(settled::step);
    // An empty run finds what is wrong with the settings.
    result.run(settled.copy().range(0, 0), row -> {});
    return JavaSparkContext.fromSparkContext(spark.sparkContext()).broadcast(settled);
  }

  private JavaRDD<Row> rows(Broadcast<Ensemble> shared, Result result, int unit) {
    return ranges(unit).flatMap(range -> new RowStream(shared.value(), result, range, unit));
  }

  /** One range a partition, of whole multiples of {@code unit} replicates. */
  private JavaRDD<ReplicateRange> ranges(int unit) {
    long units = ensemble.size() / unit;
    int count = (int) Math.min(partitions, units);
    LongUnaryOperator start = part -> unit * (units / count * part + Math.min(part, units % count));
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(
            IntStream.range(0, count)
                .mapToObj(
                    part ->
                        new ReplicateRange(start.applyAsLong(part), start.applyAsLong(part + 1L)))
                .toList(),
            count);
  }

  private Dataset<Row> frame(Result result, JavaRDD<Row> rows) {
    return spark.createDataFrame(rows, result.schema(ensemble));
  }
}
