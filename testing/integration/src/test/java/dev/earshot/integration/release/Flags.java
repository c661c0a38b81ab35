package dev.earshot.integration.release;

import java.lang.reflect.Method;
import java.util.Arrays;
import picocli.CommandLine;

/**
 * Prints each flag of the command that is on the class path, after the subcommands that lead to it.
 */
final class Flags {
  private Flags() {}

  public static void main(String[] args) throws ReflectiveOperationException {
    Method factory =
        Arrays.stream(Class.forName("dev.earshot.cli.Main").getDeclaredMethods())
            .filter(method -> method.getName().equals("commandLine"))
            .findFirst()
            .orElseThrow();
    factory.setAccessible(true);
    Object[] none = factory.getParameterCount() == 0 ? new Object[0] : new Object[] {args};
    print("", (CommandLine) factory.invoke(null, none));
  }

  private static void print(String path, CommandLine command) {
    command.getCommandSpec().optionsMap().keySet().forEach(flag -> System.out.println(path + flag));
    command.getSubcommands().forEach((name, sub) -> print(path + name + " ", sub));
  }
}
