package dev.earshot.bench.light;

import dev.earshot.Earshot;

/** Prints the nanoseconds that this JVM's first node takes to start, and then its sockets. */
public final class FirstStart {
  private FirstStart() {}

  public static void main(String[] unused) {
    long began = System.nanoTime();
    try (Earshot node = Earshot.builder("light").start()) {
      System.out.println(System.nanoTime() - began);
      System.out.println(node.diagnostics().settings().getOrDefault("udp.sockets", "vertx"));
    }
  }
}
