/** Turns the text of options into models, sweeps, numbers and choices. */
package dev.epikernel.cli.internal.option;
