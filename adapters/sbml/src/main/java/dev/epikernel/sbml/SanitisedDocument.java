package dev.epikernel.sbml;

import dev.epikernel.ModelException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.XMLStreamWriter;
import org.sbml.jsbml.SBMLDocument;
import org.sbml.jsbml.SBMLReader;

/**
 * A document that has been read once by the JDK's parser, with entities off. JSBML passes over what
 * it does not know, so that is refused here, and it gets only what is left: no notes or
 * annotations.
 */
final class SanitisedDocument {
  /** The namespace of the annotation that holds what SBML has no place for. */
  static final String OWN = "urn:epikernel:model";

  static final String MATHML = "http://www.w3.org/1998/Math/MathML";
  private static final int MOST_BYTES = 32 << 20;
  private static final int MOST_DEPTH = 300;
  private static final Pattern CORE =
      Pattern.compile("http://www\\.sbml\\.org/sbml/level[23](/version\\d(/core)?)?");
  private static final Pattern PACKAGE =
      Pattern.compile("http://www\\.sbml\\.org/sbml/level3/version\\d/(\\w+)/version\\d+");
  private static final Pattern NUMBER =
      Pattern.compile("\\s*([-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?|[-+]?INF|NaN)\\s*");
  private static final Set<String> NUMERIC =
      words("value size initialAmount initialConcentration stoichiometry");

  /** These say nothing about the dynamics. */
  private static final Set<String> PASSED_OVER =
      words(
          "notes annotation annotation-xml listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes listOfModifiers");

  private static final Set<String> DRAWING_PACKAGES = words("layout render groups");
  private static final Set<String> UNUSED_ATTRIBUTES =
      words("metaid sboTerm name units compartmentType speciesType");
  private static final Set<String> KNOWN =
      words(
          "sbml model listOfFunctionDefinitions functionDefinition listOfCompartments compartment listOfSpecies species listOfParameters parameter "
              + "listOfInitialAssignments initialAssignment listOfRules assignmentRule rateRule listOfConstraints listOfReactions reaction listOfReactants listOfProducts speciesReference "
              + "stoichiometryMath kineticLaw listOfLocalParameters localParameter listOfEvents event trigger delay priority listOfEventAssignments eventAssignment");
  private static final Set<String> KNOWN_MATH =
      words(
          "math apply ci cn sep csymbol lambda bvar piecewise piece otherwise degree logbase semantics true false pi exponentiale notanumber infinity "
              + "plus minus times divide power root abs exp ln log floor ceiling min max rem quotient eq neq gt lt geq leq and or xor not implies sin cos tan sec csc cot sinh cosh tanh sech csch coth "
              + "arcsinh arccosh arctanh arcsech arccsch arccoth arcsin arccos arctan arcsec arccsc arccot factorial");

  private final XMLStreamReader in;
  private final StringWriter kept = new StringWriter();
  private final XMLStreamWriter out;
  private final StringBuilder settings = new StringBuilder();
  private final Map<String, String> names = new HashMap<>();
  private boolean keepsNames;
  private final Deque<String> open = new ArrayDeque<>();

  private SanitisedDocument(byte[] bytes) throws XMLStreamException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(XMLInputFactory.IS_COALESCING, true);
    // Ids and numbers are ASCII, so the other characters matter only in being there.
    boolean wide =
        bytes.length > 1
            && (bytes[0] == 0
                || bytes[1] == 0
                || bytes[0] == (byte) 0xFF
                || bytes[0] == (byte) 0xFE);
    String text =
        new String(
            bytes,
            !wide
                ? StandardCharsets.UTF_8
                : bytes[0] == '<' ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16);
    in = factory.createXMLStreamReader(new StringReader(text.replaceFirst("^[\\uFEFF\\s]+", "")));
    out = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(kept);
    while (in.hasNext()) {
      copy(in.next());
    }
    out.close();
  }

  static SanitisedDocument read(Path file) {
    try (InputStream stream = Files.newInputStream(file)) {
      byte[] bytes = stream.readNBytes(MOST_BYTES + 1);
      if (bytes.length > MOST_BYTES) {
        throw new ModelException(
            "the file is larger than the limit of " + (MOST_BYTES >> 20) + " MB");
      }
      return new SanitisedDocument(bytes);
    } catch (IOException e) {
      throw new ModelException(
          "cannot read it: "
              + (e instanceof NoSuchFileException
                  ? "no such file"
                  : e instanceof AccessDeniedException ? "permission denied" : e.getMessage()));
    } catch (XMLStreamException e) {
      throw new ModelException(
          "this is not well-formed XML: " + e.getMessage().replaceFirst("(?s).*Message: ", ""),
          e.getLocation() == null ? 0 : e.getLocation().getLineNumber(),
          0);
    }
  }

  org.sbml.jsbml.Model model() {
    SBMLDocument document;
    try {
      document = new SBMLReader().readSBMLFromString(kept.toString());
    } catch (XMLStreamException | RuntimeException e) {
      throw new ModelException("this is not valid SBML: " + e.getMessage());
    }
    if (!document.isSetModel()) {
      throw new ModelException("the document holds no model");
    }
    return document.getModel();
  }

  /** The statements in the kernel's own annotation. */
  String settings() {
    return settings.toString();
  }

  /** The names to use in place of ids: none, unless the kernel wrote the document. */
  Map<String, String> names() {
    return keepsNames ? names : Map.of();
  }

  private void copy(int event) throws XMLStreamException {
    switch (event) {
      case XMLStreamConstants.DTD ->
          throw refusal("the file has a DOCTYPE, which SBML does not use and which is not read");
      case XMLStreamConstants.START_ELEMENT -> start();
      case XMLStreamConstants.END_ELEMENT -> {
        if (!open.pop().equals("semantics")) {
          out.writeEndElement();
        }
      }
      case XMLStreamConstants.CHARACTERS -> {
        if ("cn".equals(open.peek()) && !in.isWhiteSpace()) {
          checkNumber(in.getText());
        }
        out.writeCharacters(in.getText());
      }
      default -> {}
    }
  }

  private void start() throws XMLStreamException {
    String name = in.getLocalName();
    String space = Objects.requireNonNullElse(in.getNamespaceURI(), "");
    if (open.isEmpty()) {
      checkRoot(name, space);
    }
    Matcher extension = PACKAGE.matcher(space);
    if (PASSED_OVER.contains(name)
        || (extension.matches() && DRAWING_PACKAGES.contains(extension.group(1)))) {
      skip();
      return;
    }
    if (extension.matches()) {
      throw refusal("the SBML package '" + extension.group(1) + "' is not supported");
    }
    if (!(space.equals(MATHML)
        ? KNOWN_MATH.contains(name)
        : CORE.matcher(space).matches() && KNOWN.contains(name))) {
      throw refusal(
          name.equals("algebraicRule")
              ? "algebraic rules (<algebraicRule>) are not supported; solve it for its variable, as an assignment rule"
              : "<" + name + "> is not supported");
    }
    open.push(name);
    if (open.size() > MOST_DEPTH) {
      throw refusal("elements nest deeper than the limit of " + MOST_DEPTH);
    }
    if (!name.equals("semantics")) {
      out.writeStartElement(name);
      if (open.size() == 1 || name.equals("math")) {
        out.writeDefaultNamespace(space);
      }
      copyAttributes(space.equals(MATHML));
    }
  }

  private void checkRoot(String name, String space) {
    if (!name.equals("sbml") || !CORE.matcher(space).matches()) {
      throw refusal(
          name.equals("sbml")
              ? "only SBML Levels 2 and 3 are supported"
              : "this is not SBML: it starts with <" + name + ">");
    }
    for (int i = 0; i < in.getAttributeCount(); i++) {
      if (in.getAttributeLocalName(i).equals("required")
          && in.getAttributeValue(i).matches("true|1")) {
        Matcher extension = PACKAGE.matcher(String.valueOf(in.getAttributeNamespace(i)));
        throw refusal(
            "the SBML package '"
                + (extension.matches() ? extension.group(1) : in.getAttributePrefix(i))
                + "' is not supported");
      }
    }
  }

  private void copyAttributes(boolean inMath) throws XMLStreamException {
    if (in.getAttributeValue(null, "id") != null && in.getAttributeValue(null, "name") != null) {
      names.put(in.getAttributeValue(null, "id"), in.getAttributeValue(null, "name"));
    }
    for (int i = 0; i < in.getAttributeCount(); i++) {
      String name = in.getAttributeLocalName(i);
      String value = in.getAttributeValue(i).strip();
      if (!Objects.requireNonNullElse(in.getAttributeNamespace(i), "").isEmpty()
          || UNUSED_ATTRIBUTES.contains(name)
          || (inMath && name.matches("id|class|style"))
          || name.endsWith("Units") != name.startsWith("hasOnly")) {
        continue;
      }
      if (NUMERIC.contains(name)) {
        checkNumber(value);
      } else if (name.equals("id") && !value.matches("[A-Za-z_][A-Za-z0-9_]*")) {
        throw refusal("'" + value + "' is not a valid id");
      }
      out.writeAttribute(name, value);
    }
  }

  private void checkNumber(String text) {
    if (!NUMBER.matcher(text).matches()) {
      throw refusal(
          "'"
              + text.strip()
              + "' is not a number"
              + (text.contains(",") ? " (a decimal comma?)" : ""));
    }
  }

  private void skip() throws XMLStreamException {
    for (int depth = 1; depth > 0; ) {
      int event = in.next();
      depth +=
          event == XMLStreamConstants.START_ELEMENT
              ? 1
              : event == XMLStreamConstants.END_ELEMENT ? -1 : 0;
      for (int i = 0;
          event == XMLStreamConstants.START_ELEMENT
              && OWN.equals(in.getNamespaceURI())
              && i < in.getAttributeCount();
          i++) {
        keepsNames |= in.getAttributeLocalName(i).equals("names");
        if (in.getAttributeLocalName(i).matches("infected|until|record|start")) {
          settings
              .append(in.getAttributeLocalName(i))
              .append(' ')
              .append(in.getAttributeValue(i).replaceAll("\\R", " "))
              .append('\n');
        }
      }
    }
  }

  private ModelException refusal(String cause) {
    return new ModelException(
        cause, in.getLocation().getLineNumber(), in.getLocation().getColumnNumber());
  }

  private static Set<String> words(String list) {
    return Set.of(list.split(" ", -1));
  }
}
