import org.jspecify.annotations.NullMarked;

/** Real nodes in virtual time, and the test kit for apps. */
@NullMarked
module dev.earshot.sim {
  requires transitive dev.earshot.api;
  requires com.fasterxml.jackson.core;
  requires dev.earshot.toolkit;
  requires java.xml;

  exports dev.earshot.sim;
}
