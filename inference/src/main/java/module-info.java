/** Likelihoods, fits and forecasts. */
module dev.epikernel.inference {
  requires transitive dev.epikernel;
  requires hipparchus.core;
  requires hipparchus.optim;

  exports dev.epikernel.inference;
}
