/**
 * Classes what a Liberty file says. Whatever is neither used nor listed here as harmless could change a slack, and is
 * reported by a run that uses the cell.
 */
import { leftOut, type Diagnostic } from '../../model/diagnostics.ts'
import { scaledQuantity } from '../../model/cells/liberty-scaling.ts'
import { childrenOf, textOf, type Group } from './syntax.ts'

const anyOf = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join('|')})$`)

/** Groups that are read, and whose content is classed in turn. */
const entered = anyOf('pin bus bundle timing')

const usedGroups = anyOf(`
  cell type lu_table_template power_lut_template operating_conditions wire_load wire_load_table wire_load_selection
  scaling_factors (ff|latch)(_bank)? statetable pg_pin leakage_power internal_power
  cell_(rise|fall) (rise|fall)_(transition|propagation|constraint)`)

/**
 * Power, noise, electromigration, test and layout; and current-source and statistical views, which refine the tables
 * that are used and come only on request in other timers too.
 */
const harmlessGroups = anyOf(`
  \\w+_template \\w*(power|leakage|noise|ccsn|ccb|current|voltage|electromigration|intrinsic_parasitic)\\w* ocv_\\w+
  receiver_capacitance\\w* compact_ccs\\w* base_curves normalized_driver_waveform retain(ing)?_\\w+ sensitization
  test_cell mode_definition memory memory_(read|write) routing_track (hyperbolic_noise|steady_state)\\w* pin_capacitance
  functional_yield_metric critical_area_table fpga_\\w+ retention_condition (clock|preset|clear)_condition char_config
  (max|min)_(trans|cap) domain model dc_current edif_name faults_lut_template device_layer (poly|routing|cont)_layer`)

const usedAttributes = anyOf(`
  delay_model \\w+_unit nom_\\w+ (input|output|slew_lower|slew_upper)_threshold_pct_(rise|fall) slew_derate_from_library
  default_(operating_conditions|wire_load\\w*|max_\\w+|\\w+_pin_cap|cell_leakage_power) bus_naming_style
  area cell_leakage_power dont_use is_\\w+ always_on clock_gating_integrated_cell precharge_when scaling_factors
  direction ((rise|fall)_)?capacitance (rise|fall)_capacitance_range clock (state_)?function three_state
  max_(capacitance|transition) min_pulse_width_(high|low) min_period clock_gate_\\w+_pin members bus_type
  related_pin related_bus_pins timing_type timing_sense when sdf_cond intrinsic_(rise|fall) slope_(rise|fall) (rise|fall)_resistance`)

const harmlessAttributes = anyOf(`
  technology date revision comment copyright version library_features simulation define\\w* in_place_swap_mode
  voltage_map piece_\\w+ routing_layers default_\\w*(leakage|fanout|connection|voltage|ocv|noise|utilization|porosity|part|fpga)\\w*
  default_(intrinsic|slope)_(rise|fall) default_\\w+_(res|resistance|intercept) default_constraint_arc_mode
  \\w*power\\w* \\w*voltage\\w* \\w*current\\w* \\w*_pg_\\w* pg_\\w+ related_(ground|bias|internal_pg|output)_pin \\w*signal_level\\w*
  \\w*driver_waveform\\w* ocv_\\w+ em_\\w+ receiver_\\w+ \\w*antenna\\w* va_\\w+ \\w*sensitization\\w* wave_\\w+ pin_name_map\\w*
  cell_footprint dont_(touch|fault) map_only preferred pad_(cell|type) auxiliary_pad_cell use_for_size_only vhdl_name
  user_function_class single_bit_degenerate interface_timing timing_model_type contention_condition pin_(opposite|equal)
  (retention|isolation|level_shifter|switch|scan)_\\w+ threshold_voltage_group drive_strength cell_description geometry_print
  handle_negative_constraint mux_\\w+ rail_connection resource_usage base_name io_type slew_(type|control) driver_type
  physical_variant_cells bond_pads clock_isolation_cell\\w* alive_during\\w+ permit_power_down
  fanout_load (max|min)_fanout min_(capacitance|transition) max_input_(delta|noise)\\w+ connection_class nextstate_type
  signal_type test_output_only internal_node input_map inverted_output x_function has_(builtin_pad|pass_gate) hysteresis
  prefer_tied primary_output pin_func_type complementary_pin fault_model pulling_resistance multicell_pad_pin
  (save|restore)_\\w+ data_in_type map_to_logic illegal_clamp_condition clamp_[01z]_function clamp_latch_function
  (rise|fall)_time_(before|after)_threshold bit_width
  mode sdf_(cond_\\w+|edges) when_(start|end) default_timing timing_label clock_gating_flag sim_opt violation_delay_degrade_pct
  related_outputs interdependence_id tied_off fpga_\\w+ steady_state\\w+ related_spice_node`)

const usedTimingTypes = anyOf(`
  combinational(_rise|_fall)? three_state_(en|dis)able(_rise|_fall)? (rising|falling)_edge preset clear
  (setup|hold|recovery|removal|non_seq_setup|non_seq_hold)_(rising|falling) min_pulse_width minimum_period
  (min|max)_clock_tree_path retaining_time`)

const timingVariables = anyOf(
  'input_net_transition input_transition_time total_output_net_capacitance (related|constrained)_pin_transition',
)

export class Omissions {
  private readonly file: string
  /** The standard gives no meaning to what a file declares with `define`. */
  private readonly declared: Set<string>
  /** By template: a variable on which its tables depend, and which timing does not know. */
  private readonly strangeAxes = new Map<string, string>()
  private readonly verdicts = new Map<string, boolean>()

  constructor(library: Group, file: string) {
    this.file = file
    this.declared = new Set(['define', 'define_group'].flatMap((key) => library.attributes.get(key)?.values ?? []))
    for (const template of childrenOf(library, 'lu_table_template'))
      for (const [key, { values }] of template.attributes)
        if (key.startsWith('variable_') && !timingVariables.test(values[0]))
          this.strangeAxes.set(template.names[0], values[0])
  }

  /** Of a cell with its pins, or of a library without its cells. Each kind is named once. */
  in(owner: Group): Diagnostic[] | undefined {
    const found = new Map<string, number>()
    this.search(owner, (what, line) => found.has(what) || found.set(what, line))
    const cell = owner.type === 'cell' ? owner.names[0] : undefined
    const omissions = [...found].map(([what, line]) =>
      leftOut('liberty.unsupported', `${what} is not used`, { place: { file: this.file, line }, cell }),
    )
    return omissions.length ? omissions : undefined
  }

  private search(group: Group, note: (what: string, line: number) => void): void {
    for (const [name, { values, line, isVariable }] of group.attributes) {
      const quantity = /^k_(?:process|volt|temp)_(.*)/.exec(name)?.[1]
      const isFine = quantity
        ? scaledQuantity.test(quantity) || /power/.test(quantity) || !Number(values[0])
        : isVariable || this.isKnown(name, usedAttributes, harmlessAttributes)
      if (!isFine) note(name, line)
    }
    const type = group.type === 'timing' ? textOf(group, 'timing_type')?.toLowerCase() : undefined
    if (type && !usedTimingTypes.test(type)) note(`the timing type ${type}`, group.line)
    const sense = group.type === 'timing' ? textOf(group, 'timing_sense')?.toLowerCase() : undefined
    if (sense && !/^(positive|negative|non)_unate$/.test(sense)) note(`the timing sense ${sense}`, group.line)
    for (const child of group.groups) {
      const axis = group.type === 'timing' && usedGroups.test(child.type) && this.strangeAxes.get(child.names[0])
      if (axis) note(`the axis ${axis} of ${child.type}`, child.line)
      if (entered.test(child.type) || child.type === 'scaling_factors') this.search(child, note)
      else if (!this.isKnown(child.type, usedGroups, harmlessGroups)) note(`the group ${child.type}`, child.line)
    }
  }

  private isKnown(name: string, used: RegExp, harmless: RegExp): boolean {
    const key = used === usedGroups ? `${name}()` : name
    if (!this.verdicts.has(key))
      this.verdicts.set(key, used.test(name) || harmless.test(name) || this.declared.has(name))
    return this.verdicts.get(key)!
  }
}
