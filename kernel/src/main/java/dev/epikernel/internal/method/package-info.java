/** The simulation methods, one a file, and the parts that they share. */
package dev.epikernel.internal.method;
