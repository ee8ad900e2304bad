package dev.epikernel.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.epikernel.Catalogue;
import dev.epikernel.Ensemble;
import dev.epikernel.Method;
import dev.epikernel.Model;
import dev.epikernel.ModelException;
import dev.epikernel.SimulationException;
import dev.epikernel.Summary;
import dev.epikernel.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.spark.SparkException;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On two executor processes of one core each, bound to loopback. */
@Timeout(600)
class SparkEnsembleTest {
  private static SparkSession spark;

  @BeforeAll
  static void start() throws IOException {
    Path home = Path.of(System.getenv("SPARK_HOME"));
    Files.createDirectories(home.resolve("jars"));
    spark =
        SparkSession.builder()
            .master("local-cluster[2,1,1024]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.sql.warehouse.dir", home.resolve("warehouse").toString())
            .config("spark.scheduler.minRegisteredResourcesRatio", 1.0)
            .config("spark.cores.max", 2)
            .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .config("spark.executor.extraClassPath", System.getProperty("java.class.path"))
            .config("spark.executor.extraJavaOptions", "--add-modules=jdk.incubator.vector")
            .getOrCreate();
    spark.sparkContext().setLogLevel("ERROR");
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  private static Ensemble sir() {
    return Ensemble.of(Catalogue.load("sir")).seed(7).replicates(101).until(60).every(20);
  }

  private static List<Row> here(Ensemble ensemble, Result result) {
    List<Row> rows = new ArrayList<>();
    result.run(ensemble, rows::add);
    return rows;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7})
  void resultsAreThoseOfOneMachine(int partitions) {
    for (Ensemble ensemble :
        List.of(
            sir(),
            sir()
                .method(Method.TAU_LEAP)
                .sweep(Sweep.of("beta", 0.2, 0.3, 2))
                .record("I", "infection"))) {
      SparkEnsemble cluster = SparkEnsemble.of(spark, ensemble).partitions(partitions);
      assertEquals(here(ensemble, Result.SUMMARY), cluster.summary().collectAsList());
      assertEquals(here(ensemble, Result.PATHS), cluster.paths().collectAsList());
      assertEquals(here(ensemble, Result.OUTCOMES), cluster.outcomes().collectAsList());
    }
  }

  @Test
  void parameterSetsComeFromADataFrame() {
    Dataset<Row> sets = spark.range(5).selectExpr("0.2 + id / 10 AS beta", "id + 1 AS I");
    Ensemble ensemble = Ensemble.of(Catalogue.load("sir")).replicates(1000).seed(1).every(100);
    Dataset<Row> summary = SparkEnsemble.of(spark, ensemble).sweep(sets).summary();

    assertEquals(
        "beta,I,time,variable,mean,sd,q05,q25,q50,q75,q95", String.join(",", summary.columns()));
    Row last = summary.where("time = 400 AND variable = 'R' AND I = 3").first();
    Summary.Statistics expected =
        ensemble
            .sweep(Sweep.table(List.of("beta", "I"), new double[][] {{0.4, 3}}))
            .summary()
            .last("R");
    assertEquals(
        RowFactory.create(
            0.4,
            3.0,
            400.0,
            "R",
            expected.mean(),
            expected.sd(),
            expected.quantile(0.05),
            expected.quantile(0.25),
            expected.quantile(0.5),
            expected.quantile(0.75),
            expected.quantile(0.95)),
        last);
  }

  @Test
  void retriedTaskChangesNothing() {
    for (Result result : List.of(Result.PATHS, Result.SUMMARY)) {
      SparkEnsemble cluster = SparkEnsemble.of(spark, sir()).partitions(3);
      List<Row> rows =
          (result == Result.PATHS ? cluster.paths() : cluster.summary())
              .javaRDD()
              .map(
                  row -> {
                    if (TaskContext.get().attemptNumber() == 0) {
                      throw new IOException("every task fails once");
                    }
                    return row;
                  })
              .collect();
      assertEquals(here(sir(), result), rows);
    }
  }

  /** Two of three tasks fail once, one of them after it has handed on a summary. */
  @Test
  void taskThatFailsBeforeTheMergeIsCountedOnce() {
    Ensemble ensemble = sir().sweep(Sweep.of("beta", 0.2, 0.3));
    SparkEnsemble cluster = SparkEnsemble.of(spark, ensemble).partitions(3);
    Broadcast<Packed<Ensemble>> shared = cluster.share(Result.SUMMARY);
    LongAccumulator retried = spark.sparkContext().longAccumulator();
    JavaPairRDD<Integer, Packed<Summary>> parts =
        cluster
            .parts(shared, Result.SUMMARY)
            .mapToPair(
                part -> {
                  if (part._1() == 1 && TaskContext.get().attemptNumber() == 0) {
                    throw new IOException("the map side fails once");
                  }
                  retried.add(Math.min(1, TaskContext.get().attemptNumber()));
                  return part;
                });
    assertEquals(
        here(ensemble, Result.SUMMARY),
        cluster.merged(shared, Result.SUMMARY, parts).collectAsList());
    assertEquals(3, retried.sum());
  }

  @Test
  void modelErrorArrivesAsItsOwnMessage() {
    Ensemble failing =
        Ensemble.of(Model.parse("compartment X = 3\nculprit: X -> @ 2 - X\nuntil 1"));
    Throwable cause =
        assertThrows(SparkException.class, () -> SparkEnsemble.of(spark, failing).summary().count())
            .getCause();
    assertTrue(
        assertInstanceOf(SimulationException.class, cause)
            .getMessage()
            .startsWith("transition 'culprit' has a negative rate"));
    assertTrue(
        assertThrows(ModelException.class, () -> SparkEnsemble.of(spark, failing).outcomes())
            .getMessage()
            .contains("infected"));
  }

  /**
   * Prints a figure and judges no time. -Depikernel.replicates should make a job of about a minute.
   */
  @Test
  @EnabledIfSystemProperty(named = "epikernel.replicates", matches = "[0-9]+")
  void throughput() {
    Ensemble ensemble =
        Ensemble.of(Catalogue.load("seiqr-covid").with("alpha", 0.0335))
            .seed(1)
            .every(100)
            .threads(2)
            .replicates(Integer.getInteger("epikernel.replicates"));
    long start = System.nanoTime();
    List<Row> expected = here(ensemble, Result.SUMMARY);
    long middle = System.nanoTime();
    assertEquals(expected, SparkEnsemble.of(spark, ensemble).summary().collectAsList());
    System.out.printf(
        Locale.ROOT,
        "throughput: plain %.1f s, Spark %.1f s%n",
        (middle - start) / 1e9,
        (System.nanoTime() - middle) / 1e9);
  }

  @Test
  void datedScenariosWithDrawsAndTakenNamesAreThoseOfOneMachine() {
    Model model =
        Model.parse(
            "start 2020-02-28\nuntil 2020-03-01\ncompartment X\nparameter k = 1\nprior k ~ gamma(2, 1)\n-> X @ k");
    for (Method method : List.of(Method.EXACT, Method.ODE)) {
      Ensemble ensemble = Ensemble.of(model).method(method).seed(1).drawPriors().replicates(50);
      SparkEnsemble cluster =
          SparkEnsemble.of(spark, ensemble)
              .sweep(spark.range(2).selectExpr("concat('s', id) AS name", "3 * id AS X"))
              .partitions(3);
      assertEquals(
          "name,X_swept,replicate,time,date,X", String.join(",", cluster.paths().columns()));
      ensemble.sweep(Sweep.of("X", 0, 3).labelled("name", List.of("s0", "s1")));
      assertEquals(here(ensemble, Result.DIFFERENCES), cluster.differences().collectAsList());
      assertEquals(
          3,
          cluster
              .differences()
              .where("name = 's1' AND date = '2020-02-29'")
              .first()
              .<Double>getAs("mean"),
          1e-9);
    }
  }
}
