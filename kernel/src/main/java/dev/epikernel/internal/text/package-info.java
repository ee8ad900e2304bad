/** Users' files and numbers: encodings, tables, places and spelling. */
package dev.epikernel.internal.text;
