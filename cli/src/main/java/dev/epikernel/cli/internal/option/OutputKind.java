package dev.epikernel.cli.internal.option;

/** What {@code run} writes. */
public enum OutputKind {
  SUMMARY,
  PATHS,
  OUTCOMES,
  DIFFERENCES
}
