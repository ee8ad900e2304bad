package dev.epikernel.cli;

/** What {@code run} writes. */
enum OutputKind {
  SUMMARY,
  PATHS,
  OUTCOMES
}
