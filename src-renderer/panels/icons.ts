/** Outlines on a grid of 24. */
export const icons = {
  cells: 'M4 4h7v7H4zM14 4h6v7h-6zM4 14h4v6H4zM11 14h9v6h-9z',
  shield: 'M12 3l8 3v6c0 4.5-3.5 7.5-8 9c-4.5-1.5-8-4.5-8-9V6zM8.5 12l2.5 2.5l4.5-5',
  compare: 'M4 4v16h16M7 16l5-4l8-2M7 12l5-5l8-3',
  gate: 'M7 5h5a7 7 0 0 1 0 14H7zM3 9h4M3 15h4M19 12h3',
  clock: 'M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18zM12 7v5l3.5 2',
  tree: 'M4 4h7v4H4zM13 10h7v4h-7zM13 17h7v4h-7zM7 8v11h6M7 12h6',
  sticks: 'M3 8h18M3 16h18M8 4v16M16 4v16',
  matrix: 'M4 4h16v16H4zM9.5 4v16M14.5 4v16M4 12h16',
  hexagon: 'M12 3l8 4.5v9L12 21l-8-4.5v-9z',
  pulse: 'M3 17h4V7h6v10h4V7h4',
  play: 'M7 4.5l12 7.5l-12 7.5z',
  folder: 'M3 6h6l2 2.5h10V19H3z',
  file: 'M6 3h8l4 4v14H6zM14 3v4h4',
  plus: 'M12 5v14M5 12h14',
  download: 'M12 4v11M7 10.5l5 5l5-5M5 20h14',
  theme: 'M20 14.5A8.5 8.5 0 0 1 9.5 4A8.5 8.5 0 1 0 20 14.5z',
  fit: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  close: 'M6 6l12 12M18 6L6 18',
  up: 'M6 15l6-6l6 6',
  down: 'M6 9l6 6l6-6',
}

export type IconName = keyof typeof icons
