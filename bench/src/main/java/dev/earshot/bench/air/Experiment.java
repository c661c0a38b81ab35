package dev.earshot.bench.air;

import java.util.function.Consumer;

/**
 * What a {@link Report} runs for each seed.
 *
 * @param label the name that {@code --cases} takes
 * @param rate the channel's bits a second
 */
public record Experiment(String label, int nodes, int rate, Consumer<Trial> script) {}
