/** Ensembles and sweeps on Apache Spark. Start with {@link dev.epikernel.spark.SparkEnsemble}. */
package dev.epikernel.spark;
