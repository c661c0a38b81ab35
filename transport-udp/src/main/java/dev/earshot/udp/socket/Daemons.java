package dev.earshot.udp.socket;

/** Makes the transport's threads, none of which keeps a JVM alive. */
public final class Daemons {
  private Daemons() {}

  public static Thread of(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}
