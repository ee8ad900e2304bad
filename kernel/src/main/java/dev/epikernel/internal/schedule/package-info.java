/** What happens when: interventions, and the windows of time between them. */
package dev.epikernel.internal.schedule;
