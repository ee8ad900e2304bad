/** A program that embeds the kernel. */
module example {
  requires dev.epikernel.analysis;
}
