/** R0, extinction, equilibria and the master equation of any model. */
module dev.epikernel.analysis {
  requires transitive dev.epikernel;
  requires hipparchus.core;
  requires hipparchus.ode;
  requires org.agrona;

  exports dev.epikernel.analysis;
}
