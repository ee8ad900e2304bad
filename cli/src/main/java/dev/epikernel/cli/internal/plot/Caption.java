package dev.epikernel.cli.internal.plot;

import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;

/**
 * What a picture says about a run, beyond its numbers.
 *
 * @param settings each {@code NAME=VALUE} that the user set
 * @param infected the compartments that carry the infection
 * @param startDate the date at time 0; time is then in days
 * @param scenarioNames the name of each parameter set, by its position
 * @param differences whether summaries are of differences from the first scenario
 */
public record Caption(
    String title,
    List<String> settings,
    List<String> infected,
    Optional<LocalDate> startDate,
    Optional<LongFunction<String>> scenarioNames,
    boolean differences) {}
