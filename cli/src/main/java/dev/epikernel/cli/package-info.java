/** The entry point of the {@code epikernel} command. */
package dev.epikernel.cli;
