package dev.earshot.cli.common;

/** The exit codes of every subcommand. */
public final class Exit {
  public static final int OK = 0;

  /** The command could not do its work. */
  public static final int FAILED = 1;

  /** An argument, a setting or an input file is wrong. */
  public static final int BAD_INPUT = 2;

  /** The command worked, and its answer is no. */
  public static final int NEGATIVE = 3;

  private Exit() {}
}
