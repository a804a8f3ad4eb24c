/** docs/reference/commands.md, made from the registry. */
import { fileURLToPath } from 'node:url'
import { format, resolveConfig } from 'prettier'
import { formOf } from '../../src-main/commands/framework/fields.ts'
import { loadCommands } from '../../src-main/commands/registry.ts'
import { helpOf, syntaxOf } from '../../src-main/hosts/terminal/arguments.ts'
import { terminalRegistry } from '../../src-main/hosts/terminal/terminal-registry.ts'

export const referenceFile = fileURLToPath(new URL('../../docs/reference/commands.md', import.meta.url))

const row = (...cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`
const table = (headings, rows) =>
  [row(...headings), row(...headings.map(() => '-')), ...rows.map((cells) => row(...cells))].join('\n')
const optionTable = (fields) =>
  table(
    ['Option', 'Meaning'],
    fields.map((field) => [`\`${syntaxOf(field)}\``, helpOf(field)]),
  )

export async function commandReference() {
  const commands = (await loadCommands(terminalRegistry)).map(([name, command]) => ({
    ...command,
    ...formOf(name, command),
  }))
  const blocks = [
    '# Command reference',
    '`npm run docs` writes this page from the command registry.',
    table(
      ['Command', 'Purpose'],
      commands.map(({ name, summary }) => [`[${name}](#${name})`, summary]),
    ),
    '## For every command',
    optionTable(commands[0].fields.filter(({ common }) => common)),
    '`--json` prints one object on standard output; progress and warnings go to standard error. Times are in ns, lengths in µm and areas in µm². Beside its own keys, each command gives `files[]`, `tasks` (`computed`, `reused`) and `diagnostics[]` (`severity`, `code`, `message`, `hint`, `place`, `cell`). A run that was refused gives `error`. Any input may be gzipped.',
    table(
      ['Exit status', 'Meaning'],
      [
        ['0', 'Done'],
        ['1', 'A cell, check or constraint failed. All that succeeded is written'],
        ['2', 'Bad input or usage'],
        ['3', 'A fault in Cellwright'],
        ['130', 'Cancelled. The next run resumes'],
      ],
    ),
    ...commands.flatMap(({ name, summary, fields, reference, defaultOutput }) => [
      `## ${name}`,
      `${summary}.`,
      `\`\`\`sh\ncellwright ${name} ${reference.example}\n\`\`\``,
      optionTable(fields.filter(({ common }) => !common)),
      reference.writes &&
        `Writes ${reference.writes}.${defaultOutput ? ` Without \`-o\`, the folder is \`${defaultOutput}\`, or that of \`--project\`.` : ''}`,
      reference.json && `JSON keys: ${reference.json}.`,
    ]),
  ]
  return format(blocks.filter(Boolean).join('\n\n'), {
    ...(await resolveConfig(referenceFile)),
    filepath: referenceFile,
  })
}
