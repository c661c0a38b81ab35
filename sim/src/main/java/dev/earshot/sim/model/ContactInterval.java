package dev.earshot.sim.model;

import java.time.Duration;

/** A time without a break in which two nodes hear each other. The id that sorts first is a. */
public record ContactInterval(String a, String b, Duration start, Duration end) {}
