/** The pieces that several protocols share. Internal: they may change in any release. */
@NullMarked
package dev.earshot.toolkit;

import org.jspecify.annotations.NullMarked;
