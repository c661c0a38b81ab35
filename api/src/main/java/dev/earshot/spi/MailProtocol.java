package dev.earshot.spi;

import dev.earshot.EarshotException;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps and carries mail. The node has checked and copied the payloads, and bounds the outbox. */
@Experimental
public interface MailProtocol extends Protocol {
  /** The longest lifetime of mail. */
  Duration MAX_LIFETIME = Duration.ofDays(30);

  /** What the node does for mail beyond its {@link Context}. Only Earshot implements it. */
  interface Node {
    /** Returns where mail is kept, or nothing if all is in memory. */
    Optional<Folder> folder();

    /** Runs work on the folder off the protocol thread, in order. Closing waits for it. */
    void onDiskThread(Runnable work);

    /** Runs the task on the protocol thread, unless the node has stopped. For any thread. */
    void onProtocolThread(Runnable task);

    /** Puts a posting of an earlier run into the outbox. */
    Outgoing restore(long id, NodeId reader, boolean sealed, int bytes);

    /** Tells whether the app has a listener for the topic. */
    boolean listens(String topic);

    /**
     * Runs the topic's listeners, and then one of the two tasks on the protocol thread.
     *
     * @param onRefused for when the last listener was closed before the mail got to it
     */
    void deliver(String topic, Message mail, Runnable onDelivered, Runnable onRefused);

    /** Tells whether a route provider runs. */
    boolean hasRoutes();

    /**
     * Sends a frame of up to 64 KiB to the mail provider of a node at any distance, as a direct
     * message that relays need not understand. Closing the result cancels it.
     *
     * @param onEnd runs when it has arrived or was given up, never within this call
     */
    Subscription sendRouted(NodeId to, byte[] frame, Runnable onEnd);

    /**
     * Tells whether other traffic has used the air since that time: this node's other protocols, or
     * the unicasts of any neighbour but the given one.
     *
     * @param except null for mail on a route. Its frames look like those of any direct message, so
     *     of these only this node's own count
     */
    boolean wasAirUsedSince(long nanos, @Nullable Link except);
  }

  /** The protocol's end of a posting, safe from any thread. Only Earshot implements it. */
  interface Outgoing {
    /** Returns the id that the app sees in hexadecimal. */
    long id();

    NodeId reader();

    /** Tells whether it is to be sealed. */
    boolean isSealed();

    /** Returns the public key to seal for, if the app has named one. */
    Optional<String> readerKey();

    void onStored();

    /** Ends the posting, and frees its room. */
    void onDelivered();

    /** Ends the posting and frees its room, also after a cancellation. */
    void onFailed(EarshotException.Reason reason, String message);
  }

  /**
   * Reads the folder. Called inside {@code start()}, on its caller's thread, before all else.
   *
   * @throws IllegalStateException if the folder cannot be used
   */
  void open(Node node);

  /** Takes new mail. */
  void post(Outgoing posting, String topic, byte[] payload, Duration lifetime);

  /** Drops this node's copy of a posting and fails it, unless it has ended. */
  void cancel(Outgoing posting);

  /** Called when a topic has gained a listener. */
  void onListener(String topic);

  /** Takes what {@link Node#sendRouted} has sent. It must not throw, whatever the frame. */
  void onRouted(Message frame);
}
