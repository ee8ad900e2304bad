/** Models, their compiler, and the simulation methods. */
module dev.epikernel {
  requires org.agrona;
  requires org.apache.commons.rng.api;
  requires org.apache.commons.rng.sampling;
  requires org.objectweb.asm;

  exports dev.epikernel;
  exports dev.epikernel.model;
}
