package dev.earshot.samples.chat;

import dev.earshot.Encounter;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.samples.chat.Chat.Person;
import dev.earshot.samples.chat.Contacts.Contact;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The chat as lines of text. */
final class Terminal implements Chat.Listener {
  private static final String HELP =
      """
      TEXT            write to everyone (begin with // for a /)
      /msg NAME TEXT  write to one person; put a name with spaces in "quotes"
      /cancel NAME    stop sending the messages that wait for that person
      /who            who is here and how far, and who is away
      /key [NAME]     your own key, or the one that a name has here
      /confirm NAME KEY  say that this key is that person's; /forget NAME drops it
      /met            who was in direct range in the last hour
      /status TEXT    set your status, or clear it
      /watch NAME     list that person also while away; /unwatch NAME
      /history        the last 20 messages
      /quit           leave""";

  private static final int MAX_LINE_CHARS = 2 * Letter.MAX_TYPED_UNITS;

  /** A byte order mark or a pasted invisible character must not make /msg a line for the room. */
  private static final Pattern COMMAND =
      Pattern.compile("(?s)[\\p{Cf}\\p{Z}]*+/(?!/)(\\S*)\\s*(.*)");

  private static final Pattern NAME_AND_TEXT = Pattern.compile("(?s)(?:\"(.+?)\"|(\\S+))\\s+(.+)");
  private static final Pattern CONTROLS =
      Pattern.compile("[\\p{Cc}\\u2028-\\u202e\\u2066-\\u2069]");
  private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HH:mm");

  private final PrintWriter out;
  private String lastProblem = "";

  Terminal(PrintWriter out) {
    this.out = out;
  }

  /** Returns the next line, or null at the end. It cuts only what is too long to send anyway. */
  static @Nullable String readLine(Reader in) throws IOException {
    StringBuilder line = new StringBuilder();
    int c = in.read();
    for (; c != -1 && c != '\n'; c = in.read()) {
      if (line.length() < MAX_LINE_CHARS) {
        line.append((char) c);
      }
    }
    return c == -1 && line.isEmpty() ? null : line.toString().strip();
  }

  /** Replaces what could move the cursor, start a line or turn the text around. */
  static String plain(String text) {
    return CONTROLS.matcher(text.replace('\t', ' ')).replaceAll("\ufffd");
  }

  /** Does what the line says, and tells whether to go on. */
  boolean obey(Chat chat, String line) {
    Matcher command = COMMAND.matcher(line);
    try {
      if (command.matches()) {
        return obey(chat, command.group(1), command.group(2));
      } else if (!line.isEmpty()) {
        chat.send(Entry.ROOM, UUID.randomUUID(), line.replaceFirst("^//", "/"));
      }
    } catch (IllegalArgumentException | IllegalStateException refused) {
      say("! " + refused.getMessage());
    }
    return true;
  }

  private boolean obey(Chat chat, String command, String rest) {
    switch (command) {
      case "msg" -> sendDirect(chat, rest);
      case "cancel" -> cancel(chat, nameIn(rest));
      case "who" -> {
        list(chat.people().stream().map(Terminal::describe).toList());
        chat.measure();
      }
      case "key" -> {
        if (rest.isEmpty()) {
          say("* Your key: " + chat.key());
        } else {
          showKey(chat, nameIn(rest));
        }
      }
      case "confirm" -> {
        Matcher parts = nameAndText(rest, "Write /confirm NAME KEY.");
        chat.confirm(nameOf(parts), parts.group(3));
        showKey(chat, nameOf(parts));
      }
      case "forget" -> {
        chat.forget(nameIn(rest));
        showKey(chat, nameIn(rest));
      }
      case "met" ->
          list(chat.people().stream().filter(p -> p.met() != null).map(Terminal::meeting).toList());
      case "status" -> {
        chat.setStatus(rest);
        say(rest.isEmpty() ? "* You have no status." : "* Your status: " + rest);
      }
      case "watch", "unwatch" -> {
        chat.watch(nameIn(rest), command.equals("watch"));
        say((command.equals("watch") ? "* Watching " : "* Not watching ") + nameIn(rest));
        hintAtLookalike(chat, nameIn(rest));
      }
      case "history" ->
          chat.entries().stream().skip(Math.max(0, chat.entries().size() - 20)).forEach(this::show);
      case "help" -> HELP.lines().forEach(this::say);
      case "quit" -> {
        return false;
      }
      default -> say("! There is no /" + command + "; see /help.");
    }
    return true;
  }

  @Override
  public void onEntry(Entry entry) {
    if (!(entry.isInRoom() && entry.isPending())) {
      show(entry);
    }
  }

  @Override
  public void onPeer(PeerEvent event) {
    String name = quoted(event.peer().value());
    String status = event.status().orElse("");
    say(
        switch (event.kind()) {
          case ARRIVED -> "* " + name + " is here" + inBrackets(status);
          case LEFT -> "* " + name + " has left";
          case STATUS ->
              "* "
                  + name
                  + " has "
                  + (status.isEmpty() ? "no status" : "a new status" + inBrackets(status));
        });
  }

  @Override
  public void onOtherKey(String name) {
    say("! Another key has turned up for " + quoted(name) + "; see /key " + quoted(name));
  }

  @Override
  public void onProblem(String problem) {
    if (!problem.equals(lastProblem)) {
      say("! " + problem);
    }
    lastProblem = problem;
  }

  void say(String line) {
    out.println(plain(line));
    out.flush();
  }

  private void sendDirect(Chat chat, String rest) {
    Matcher parts = nameAndText(rest, "Write /msg NAME TEXT.");
    chat.send(nameOf(parts), UUID.randomUUID(), parts.group(3));
    hintAtLookalike(chat, nameOf(parts));
    if (chat.contact(nameOf(parts)) == null) {
      showKey(chat, nameOf(parts));
    }
  }

  private void hintAtLookalike(Chat chat, String name) {
    chat.lookalike(name)
        .ifPresent(other -> say("! " + quoted(other) + " is here, and is not " + quoted(name)));
  }

  private void showKey(Chat chat, String name) {
    Contact contact = chat.contact(name);
    if (contact == null) {
      say("* No key is known for " + quoted(name) + ", so messages to them are not sealed.");
      return;
    }
    String state = contact.isConfirmed() ? ", confirmed" : ", not confirmed";
    say("* Messages to " + quoted(name) + " are sealed for " + contact.key() + state);
    if (!contact.otherKey().isEmpty()) {
      say("! Another key under that name: " + contact.otherKey());
    }
  }

  private void cancel(Chat chat, String name) {
    List<Entry> waiting =
        chat.entries().stream()
            .filter(entry -> entry.conversation().equals(name) && entry.canBeCancelled())
            .toList();
    waiting.forEach(entry -> chat.cancel(entry.id()));
    say("* Messages to " + name + " cancelled: " + waiting.size());
    if (!waiting.isEmpty()) {
      say("* A copy that has already left may still arrive.");
    }
  }

  private void show(Entry entry) {
    String who =
        entry.isInRoom()
            ? quoted(entry.sender())
            : switch (entry.state()) {
              case RECEIVED -> quoted(entry.sender()) + " to you";
              case WAITING -> "to " + quoted(entry.conversation()) + ", waiting";
              case SENT -> "to " + quoted(entry.conversation()) + ", sent";
              case DELIVERED -> "to " + quoted(entry.conversation()) + ", delivered";
              case CANCELLED -> "to " + quoted(entry.conversation()) + ", cancelled";
            };
    List<String> lines = entry.text().lines().toList();
    say(time(entry.written()) + " <" + who + "> " + lines.get(0));
    lines.stream().skip(1).forEach(line -> say("      | " + line));
    if (entry.postmark().seal() == Entry.Seal.OTHER_KEY) {
      say("! That came with another key than " + quoted(entry.sender()) + " has here.");
    } else if (entry.state() == Entry.State.RECEIVED
        && !entry.isInRoom()
        && entry.postmark().seal() == Entry.Seal.NONE) {
      say("! That was not sealed, so no key shows who wrote it.");
    }
  }

  private void list(List<String> lines) {
    (lines.isEmpty() ? List.of("Nobody.") : lines).forEach(line -> say("* " + line));
  }

  private static String describe(Person person) {
    return (person.isHere() ? "here  " : "away  ")
        + quoted(person.name())
        + inBrackets(person.status())
        + (person.isWatched() ? ", watched" : "")
        + (person.hops() == 0
            ? ""
            : ", " + person.hops() + (person.hops() == 1 ? " hop" : " hops"));
  }

  private static String meeting(Person person) {
    Encounter met = person.met();
    return quoted(person.name())
        + (met == null || met.isOngoing() ? ", in range now" : ", until " + time(met.end()));
  }

  private static Matcher nameAndText(String rest, String usage) {
    Matcher parts = NAME_AND_TEXT.matcher(rest);
    if (!parts.matches()) {
      throw new IllegalArgumentException(usage);
    }
    return parts;
  }

  private static String nameOf(Matcher parts) {
    return NodeId.of(parts.group(parts.group(1) != null ? 1 : 2)).value();
  }

  private static String nameIn(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("Add the person's name.");
    }
    return NodeId.of(text.replaceFirst("^\"(.+)\"$", "$1")).value();
  }

  /** Quotes a name that could be read as more than a name, such as "bob to you". */
  private static String quoted(String name) {
    return name.matches("[\\p{L}\\p{N}@._-]+") ? name : '"' + name + '"';
  }

  private static String inBrackets(String status) {
    return status.isEmpty() ? "" : " (" + status + ")";
  }

  private static String time(Instant instant) {
    return TIME.format(instant.atZone(ZoneId.systemDefault()));
  }
}
