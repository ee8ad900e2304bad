/** Simulation checked against theory. */
module dev.epikernel.validation {
  requires transitive dev.epikernel;
  requires dev.epikernel.analysis;
  requires hipparchus.core;

  exports dev.epikernel.validation;
}
