import { describeOptions, type Command, type OptionDescription } from '@wayleave/daemon';

const cell = (text: string): string => text.replaceAll('|', '\\|').replaceAll('$', '\\$').replaceAll('*', '\\*');
const code = (text: string): string => `\`${text.replaceAll('|', '\\|')}\``;
const row = (option: OptionDescription): string =>
  `| ${code(option.usage)} | ${cell(option.help)} | ${option.default ? code(option.default) : ''} |`;
const table = (rows: readonly string[]): string =>
  ['| Option | Meaning | Default |', '| --- | --- | --- |', ...rows].join('\n');

/** docs/options.md. The options that most daemons share are listed once. */
export function optionsPage(commands: readonly Command[]): string {
  const rowsOf = (command: Command): string[] => describeOptions(command.options).map(row);
  const daemons = commands.filter(({ isDaemon }) => isDaemon);
  const everyRow = [...new Set(daemons.flatMap(rowsOf))];
  const flagOf = (line: string): string => /--[\w-]+/.exec(line)?.[0] ?? '';
  const shared = everyRow.filter((line) => {
    const sameFlag = (daemon: Command): boolean => rowsOf(daemon).some((each) => flagOf(each) === flagOf(line));
    return (
      daemons.every(sameFlag) && daemons.filter((daemon) => rowsOf(daemon).includes(line)).length > daemons.length / 2
    );
  });
  const sections = commands.map((command) => {
    const own = rowsOf(command).filter((line) => !command.isDaemon || !shared.includes(line));
    return `## ${command.name}\n\n\`wayleave ${command.name} ${command.usage}\`\n\n${command.summary}.\n\n${table(own)}`;
  });
  const introduction = `Generated from the commands' schemas by \`npm run docs\`. [Configuration](configuration.md) says how options
are given. The daemons are ${daemons.map(({ name }) => `[${name}](#${name})`).join(', ')}.`;
  return `${['# Options', introduction, `## Every daemon\n\n${table(shared)}`, ...sections].join('\n\n')}\n`;
}
