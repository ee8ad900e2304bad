/** A program that embeds the kernel. */
module example {
  requires dev.epikernel.analysis;
  requires dev.epikernel.inference;
}
