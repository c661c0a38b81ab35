package dev.earshot.core.mail;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Message;
import dev.earshot.Subscription;
import dev.earshot.core.calls.Calls;
import dev.earshot.core.calls.ListenerQueue;
import dev.earshot.core.thread.ProtocolThread;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** The app's listeners for mail. The provider hands over one piece at a time on each topic. */
final class MailListeners {
  /** How long closing waits for listeners, so that the mail which they have is not repeated. */
  private static final long CLOSING_NANOS = SECONDS.toNanos(5);

  /** A class of its own, since the app may subscribe one consumer twice. */
  private static final class Listener {
    final Consumer<Message> consumer;

    Listener(Consumer<Message> consumer) {
      this.consumer = consumer;
    }
  }

  private final Calls calls;
  private final ProtocolThread loop;
  private final Map<String, List<Listener>> byTopic = new HashMap<>();
  private final Set<Delivery> running = new LinkedHashSet<>();
  private boolean stopped;

  MailListeners(Calls calls, ProtocolThread loop) {
    this.calls = calls;
    this.loop = loop;
  }

  synchronized Subscription add(String topic, Consumer<Message> consumer) {
    Listener listener = new Listener(consumer);
    byTopic.computeIfAbsent(topic, unused -> new ArrayList<>()).add(listener);
    return () -> remove(topic, listener);
  }

  private synchronized void remove(String topic, Listener listener) {
    List<Listener> all = byTopic.get(topic);
    if (all != null && all.remove(listener) && all.isEmpty()) {
      byTopic.remove(topic);
    }
  }

  synchronized boolean has(String topic) {
    return !of(topic).isEmpty();
  }

  private synchronized List<Listener> of(String topic) {
    return stopped ? List.of() : List.copyOf(byTopic.getOrDefault(topic, List.of()));
  }

  void deliver(String topic, Message mail, Runnable onDelivered, Runnable onRefused) {
    Delivery delivery = new Delivery(topic, onDelivered, onRefused);
    ListenerQueue queue = calls.listenerQueue(0);
    for (Listener listener : of(topic)) {
      queue.offer(() -> delivery.run(listener, mail), 0);
    }
    queue.offer(delivery::end, 0);
  }

  /** Begins no more deliveries, and waits for those that have begun. */
  void stop() {
    List<Delivery> own;
    synchronized (this) {
      stopped = true;
      own = running.stream().filter(one -> one.thread == Thread.currentThread()).toList();
    }
    // A listener that closes the node has had its mail.
    own.forEach(Delivery::end);
    awaitRunning();
  }

  private synchronized void awaitRunning() {
    long deadline = System.nanoTime() + CLOSING_NANOS;
    try {
      while (!running.isEmpty() && deadline - System.nanoTime() > 0) {
        NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** One piece of mail on its way through a topic's listeners. */
  private final class Delivery {
    private final String topic;
    private final Runnable onDelivered;
    private final Runnable onRefused;
    private Thread thread = Thread.currentThread();
    private boolean begun;
    private boolean ended;

    Delivery(String topic, Runnable onDelivered, Runnable onRefused) {
      this.topic = topic;
      this.onDelivered = onDelivered;
      this.onRefused = onRefused;
    }

    void run(Listener listener, Message mail) {
      synchronized (MailListeners.this) {
        if ((stopped && !begun) || !byTopic.getOrDefault(topic, List.of()).contains(listener)) {
          return;
        }
        begun = true;
        thread = Thread.currentThread();
        running.add(this);
      }
      listener.consumer.accept(mail);
    }

    void end() {
      if (!ended) {
        ended = true;
        loop.execute(begun ? onDelivered : onRefused);
      }
      synchronized (MailListeners.this) {
        running.remove(this);
        MailListeners.this.notifyAll();
      }
    }
  }
}
