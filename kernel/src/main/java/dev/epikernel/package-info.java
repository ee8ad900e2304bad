/**
 * Simulation of compartmental epidemic models. Get a {@link dev.epikernel.Model}, then run an
 * {@link dev.epikernel.Ensemble} of it, or drive a {@link dev.epikernel.Simulator} of your own.
 */
package dev.epikernel;
