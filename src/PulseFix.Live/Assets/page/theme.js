// The style sheet's colours, for what is drawn by script.

const darkMode = matchMedia("(prefers-color-scheme: dark)");

export const theme = {};

function read() {
  const style = getComputedStyle(document.documentElement);
  for (const name of ["ink", "soft", "panel", "ground", "grid", "accent", "good", "warn", "bad", "agents"]) {
    theme[name] = style.getPropertyValue(`--${name}`).trim();
  }
  theme.shades = theme.agents.split(/\s+/);
}

export const colourOf = agent => theme.shades[agent.shade % theme.shades.length];

read();
darkMode.addEventListener("change", read);
