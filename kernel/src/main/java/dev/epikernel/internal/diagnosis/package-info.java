/** Why a run failed, and how fast a model moves. */
package dev.epikernel.internal.diagnosis;
