package dev.epikernel.internal.lanes;

import java.util.List;

/**
 * One sweep over the lanes: what it stores and which lanes it flags. Every load sees the values
 * from before the pass, whatever the pass stores.
 *
 * @param pauses whether its caller has something to do before the next pass
 */
public record Pass(List<Node> effects, boolean pauses) {}
