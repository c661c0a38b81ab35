package dev.earshot.sim.model;

import static java.util.Collections.binarySearch;

import dev.earshot.sim.radio.RadioNetwork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;

/** Links that come and go as a trace of contacts says. */
public final class ContactModel extends NetworkModel {
  private final List<ContactInterval> contacts;

  /** Takes the contacts in the order of their starts. */
  public ContactModel(List<ContactInterval> contacts, List<String> ids) {
    super(ids, lastEnd(contacts));
    this.contacts = contacts;
  }

  public static Duration lastEnd(List<ContactInterval> contacts) {
    return contacts.stream().map(ContactInterval::end).max(Comparator.naturalOrder()).orElseThrow();
  }

  /** Schedules each link to go up and down, with times from now. */
  public static void replay(List<ContactInterval> contacts, RadioNetwork network, double delivery) {
    for (ContactInterval contact : contacts) {
      if (!contact.end().equals(contact.start())) {
        String a = contact.a();
        String b = contact.b();
        network.events.after(
            contact.start().toNanos(), () -> network.link(a, b, delivery, delivery));
        network.events.after(contact.end().toNanos(), () -> network.link(a, b, 0, 0));
      }
    }
  }

  @Override
  public int countPairs(double range) {
    return (int) contacts.stream().map(c -> new Edge(c.a(), c.b())).distinct().count();
  }

  /** Returns the first start, in whole seconds, of the period in which most contacts begin. */
  @Override
  public Duration bestStart(Duration duration) {
    List<Duration> starts =
        contacts.stream()
            .filter(contact -> !contact.end().equals(contact.start()))
            .map(ContactInterval::start)
            .toList();
    Duration best = Duration.ZERO;
    int most = 0;
    for (int first = 0, end = 0; first < starts.size(); first++) {
      Duration limit = starts.get(first).plus(duration);
      while (end < starts.size() && starts.get(end).compareTo(limit) < 0) {
        end++;
      }
      if (end - first > most) {
        most = end - first;
        best = starts.get(first);
      }
    }
    return Duration.ofSeconds(
        Math.max(0, Math.min(best.toSeconds(), length.minus(duration).toSeconds())));
  }

  @Override
  public void applyTo(RadioNetwork network, Conditions conditions) {
    replay(played(conditions), network, 1 - conditions.loss());
  }

  @Override
  public LinkTracker trackLinks(Conditions conditions) {
    return new Replay(played(conditions));
  }

  /** Returns the contacts that reach into the run, with times from its start. */
  private List<ContactInterval> played(Conditions conditions) {
    List<ContactInterval> played = new ArrayList<>();
    for (ContactInterval contact : contacts) {
      Duration start = contact.start().minus(conditions.start());
      Duration end = contact.end().minus(conditions.start());
      if (start.compareTo(conditions.duration()) < 0 && end.compareTo(Duration.ZERO) > 0) {
        played.add(
            new ContactInterval(
                contact.a(), contact.b(), start.isNegative() ? Duration.ZERO : start, end));
      }
    }
    return played;
  }

  private final class Replay implements LinkTracker {
    private final List<ContactInterval> contacts;
    private final Queue<ContactInterval> open =
        new PriorityQueue<>(Comparator.comparing(ContactInterval::end));
    private int next;
    private int[] links = {};

    Replay(List<ContactInterval> contacts) {
      this.contacts = contacts;
    }

    @Override
    public int[] linksAt(Duration time) {
      boolean changed = false;
      while (next < contacts.size() && contacts.get(next).start().compareTo(time) <= 0) {
        changed = open.add(contacts.get(next++));
      }
      while (!open.isEmpty() && open.element().end().compareTo(time) <= 0) {
        open.remove();
        changed = true;
      }
      if (changed) {
        links =
            open.stream()
                .flatMapToInt(c -> IntStream.of(binarySearch(ids, c.a()), binarySearch(ids, c.b())))
                .toArray();
      }
      return links;
    }
  }
}
