package dev.epikernel.sbml;

import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** An element to be written. */
record Xml(String name, List<String> attributes, List<Xml> children, String text) {
  /** Attributes are names and values in turn. */
  static Xml of(String name, String... attributes) {
    return new Xml(name, List.of(attributes), List.of(), "");
  }

  Xml with(List<Xml> more) {
    return new Xml(
        name, attributes, Stream.concat(children.stream(), more.stream()).toList(), text);
  }

  Xml with(Xml... more) {
    return with(List.of(more));
  }

  Xml holding(String content) {
    return new Xml(name, attributes, children, content);
  }

  String document() {
    StringWriter document = new StringWriter();
    try {
      XMLStreamWriter out = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(document);
      out.writeStartDocument("UTF-8", "1.0");
      write(out, "\n");
      out.writeEndDocument();
      out.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException("cannot write XML to a string", e);
    }
    return document + "\n";
  }

  private void write(XMLStreamWriter out, String indent) throws XMLStreamException {
    if (name.startsWith("listOf") && children.isEmpty()) {
      return;
    }
    out.writeCharacters(indent);
    if (children.isEmpty() && text.isEmpty()) {
      out.writeEmptyElement(name);
    } else {
      out.writeStartElement(name);
    }
    for (int i = 0; i < attributes.size(); i += 2) {
      out.writeAttribute(attributes.get(i), attributes.get(i + 1));
    }
    for (Xml child : children) {
      child.write(out, indent.isEmpty() || name.equals("math") ? "" : indent + "  ");
    }
    if (!children.isEmpty() || !text.isEmpty()) {
      out.writeCharacters(!text.isEmpty() || name.equals("math") ? text : indent);
      out.writeEndElement();
    }
  }
}
