export interface RoleView {
  name: string;
  command: string;
  state: string;
  pid: number | undefined;
  restarts: number;
  /** The names of the roles it dials. */
  uses: readonly string[];
}

/** The roles that a supervisor runs, for `status` and the admin page. */
export interface TopologyView {
  roles: readonly RoleView[];
}
