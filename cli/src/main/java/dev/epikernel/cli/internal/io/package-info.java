/** Standard output and error, the progress bar, and files that are replaced whole or not at all. */
package dev.epikernel.cli.internal.io;
