/** Tests of several modules together. This module has no main code, and is not published. */
@NullMarked
package dev.earshot.integration;

import org.jspecify.annotations.NullMarked;
