package dev.earshot.integration.field;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lab.Await;
import java.util.Locale;
import java.util.function.BooleanSupplier;

/** What nodes must be able to do. Each step prints how long it took, and asserts only its end. */
final class Steps {
  private Steps() {}

  static void meet(String what, Node one, Node other) {
    time(what, () -> one.sees(other) && other.sees(one));
  }

  /** Has each find the other's offer and send it a message. */
  static void exchange(Node one, Node other) {
    for (Node from : new Node[] {one, other}) {
      Node to = from.equals(one) ? other : one;
      time(
          "  " + from.id() + " finds the offer of " + to.id(),
          () -> from.ask("lookup " + to.id()).equals("[offer of " + to.id() + "]"));
      deliver(from, to, 2_000);
    }
  }

  static void deliver(Node from, Node to, int size) {
    String before = to.ask("received");
    time(
        "  %s sends %d bytes to %s".formatted(from.id(), size, to.id()),
        () -> from.ask("send " + to.id() + " " + size).equals("delivered"));
    Await.until(to.id() + " receives", () -> !to.ask("received").equals(before));
    assertThat(to.ask("received")).endsWith(size + "]");
  }

  static void time(String what, BooleanSupplier condition) {
    double seconds = Await.until(what, condition).toMillis() / 1e3;
    System.out.printf(Locale.ROOT, "%5.1f s  %s%n", seconds, what);
  }
}
