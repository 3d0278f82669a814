// The choice between light and dark, which starts as the system's.

/** Switches the page to the other theme, and returns that theme. */
export function toggleTheme(): "light" | "dark" {
  const { style } = document.documentElement;
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  return (style.colorScheme = isDark ? "light" : "dark");
}
