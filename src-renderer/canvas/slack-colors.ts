/**
 * Slack as colour: orange to brown-red where it is negative, and blue where it is not. The two halves differ along the
 * blue-yellow axis and each runs from pale to dark, so the order holds under every common colour blindness.
 */

/** The slacks of a design lie between these, as does zero. */
export interface SlackRange {
  least: number
  most: number
}

/** From the least slack to the most. */
export const failingColors = ['#c23b00', '#ec7a1c', '#f7b955']
export const meetingColors = ['#a9d3ee', '#62a8dd', '#2f74c0']

export function slackColor(slack: number | undefined, { least, most }: SlackRange): string | undefined {
  if (slack === undefined || !Number.isFinite(slack)) return undefined
  const [colors, share] =
    slack < 0 ? [failingColors, 1 - slack / (least || slack)] : [meetingColors, slack / (most || 1)]
  return colors[Math.max(0, Math.min(colors.length - 1, Math.floor(share * colors.length)))]
}

/** With a true minus sign, which is as wide as a digit. A failure never reads as zero. */
export function formatSlack(slack: number): string {
  return slack < 0 ? `−${Math.max(0.001, -slack).toFixed(3)}` : slack.toFixed(3)
}
