/** Real processes on networks of their own, for tests and benchmarks. It is not published. */
@NullMarked
package dev.earshot.lab;

import org.jspecify.annotations.NullMarked;
