package dev.earshot.samples.chat;

import static java.time.temporal.ChronoUnit.SECONDS;

import dev.earshot.Encounter;
import dev.earshot.samples.chat.Chat.Person;
import io.vertx.core.http.ServerWebSocket;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * One open browser tab. It is sent what differs from what it shows, and nothing while it is slow to
 * read, so no queue grows for it.
 */
final class Page {
  private final ServerWebSocket socket;
  private final Chat chat;
  private final Executor chatThread;
  private final String network;
  private final AtomicBoolean refreshDue = new AtomicBoolean();
  private List<Entry> shownEntries = List.of();
  private JsonObject shownView = new JsonObject();

  Page(ServerWebSocket socket, Chat chat, Executor chatThread, String network) {
    this.socket = socket;
    this.chat = chat;
    this.chatThread = chatThread;
    this.network = network;
    socket.textMessageHandler(
        text -> {
          socket.pause(); // until the reply is out, so that commands cannot pile up
          chatThread.execute(() -> onCommand(text));
        });
    socket.binaryMessageHandler(bytes -> socket.close());
    socket.exceptionHandler(failure -> socket.close());
    socket.drainHandler(drained -> refreshSoon());
  }

  void refreshSoon() {
    if (refreshDue.compareAndSet(false, true)) {
      chatThread.execute(this::refresh);
    }
  }

  void warn(String problem) {
    if (isWritable()) {
      socket.writeTextMessage(JsonObject.of("error", problem).encode());
    }
  }

  private void onCommand(String text) {
    JsonObject reply = new JsonObject();
    try {
      JsonObject command = new JsonObject(text);
      reply.put("done", command.getString("id"));
      obey(command);
    } catch (IllegalArgumentException | IllegalStateException refused) {
      reply.put("error", refused.getMessage());
    } catch (RuntimeException malformed) {
      reply.put("error", "That is not a command.");
    }
    socket.writeTextMessage(reply.encode()).onComplete(written -> socket.resume());
    refreshSoon();
  }

  private void obey(JsonObject command) {
    UUID id = UUID.fromString(command.getString("id"));
    switch (command.getString("do")) {
      case "send" -> chat.send(command.getString("to"), id, command.getString("text"));
      case "cancel" -> chat.cancel(UUID.fromString(command.getString("message")));
      case "status" -> chat.setStatus(command.getString("text"));
      case "watch" -> chat.watch(command.getString("name"), command.getBoolean("on"));
      case "confirm" -> chat.confirm(command.getString("name"), command.getString("key"));
      case "forget" -> chat.forget(command.getString("name"));
      default -> throw new IllegalArgumentException("That is not a command.");
    }
  }

  private void refresh() {
    refreshDue.set(false);
    if (!isWritable()) {
      return;
    }
    chat.measure();
    List<Entry> entries = List.copyOf(chat.entries());
    JsonObject view =
        JsonObject.of("network", network, "me", chat.name(), "key", chat.key())
            .put("status", chat.status())
            .put("people", chat.people().stream().map(Page::toJson).toList());
    JsonObject update = new JsonObject();
    if (!view.equals(shownView)) {
      update.put("view", view);
    }
    if (!entries.equals(shownEntries)) {
      Set<Entry> shown = Set.copyOf(shownEntries);
      update.put("order", entries.stream().map(Entry::number).toList());
      update.put(
          "entries", entries.stream().filter(e -> !shown.contains(e)).map(Entry::toJson).toList());
    }
    if (!update.isEmpty()) {
      socket.writeTextMessage(update.encode());
    }
    shownEntries = entries;
    shownView = view;
  }

  private boolean isWritable() {
    try {
      return !socket.writeQueueFull();
    } catch (IllegalStateException closed) {
      return false;
    }
  }

  private static JsonObject toJson(Person person) {
    JsonObject json =
        JsonObject.of(
            "name", person.name(),
            "status", person.status(),
            "here", person.isHere(),
            "hops", person.hops(),
            "watched", person.isWatched());
    if (person.contact() != null) {
      json.put("contact", person.contact().toJson());
    }
    Encounter met = person.met();
    return met == null
        ? json
        : json.put("met", met.isOngoing() ? "now" : met.end().truncatedTo(SECONDS).toString());
  }
}
