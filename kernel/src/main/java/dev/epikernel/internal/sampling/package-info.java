/** Random draws in lanes. */
package dev.epikernel.internal.sampling;
