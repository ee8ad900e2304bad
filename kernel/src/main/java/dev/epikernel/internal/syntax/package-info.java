/** From a model's text to statements, and from expressions back to text. */
package dev.epikernel.internal.syntax;
